<tool id="mzbayes_changes" name="mzbayes changes" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>say which pathways changed between groups of samples</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="changes"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($rankings, $features, $samples, $statistics, @OWN_DATABASE@)
        mzbayes changes
            '$place($rankings)'
            $files('--features', $features)
            $files('--samples', $samples)
            $files('--statistics', $statistics)
            @DATABASE@
            --out-dir out
            --log out/run.json
            @CHANGES_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="rankings"/>
        <expand macro="features" optional="true" help="The table that was annotated. Give it with a sample sheet."/>
        <expand macro="samples"/>
        <param argument="--statistics" type="data" format="@ANY_TABLE@" optional="true" label="Or the table with its own statistics" help="In place of features and a sample sheet: the mummichog or MetaboAnalyst peak list that was annotated, or W4M's variableMetadata after Univariate."/>
        <expand macro="database"/>
        <expand macro="changes_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="feature_changes" title="Feature changes"/>
        <expand macro="table" name="pathway_changes" title="Pathway changes"/>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="rankings" value="stage_rankings.tsv"/>
            <param name="features" value="stage_features.tsv"/>
            <param name="samples" value="samples.tsv"/>
            <expand macro="test_database"/>
            <output name="feature_changes" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP001\ttreated\tcontrol\t1\.19\d*\tmoderated t-test\t"/>
                </assert_contents>
            </output>
            <output name="pathway_changes" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="sampling_error\nGlutathione metabolism\tGlutathione metabolism\t0\.[23]\d*\tup\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="3">
            <param name="rankings" value="stage_rankings.tsv"/>
            <param name="statistics" value="peak_list.tsv"/>
            <expand macro="test_database"/>
            <output name="pathway_changes" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="sampling_error\nUrea cycle\tUrea cycle\t0\.[5-9]\d*\tdown\t.*L-Citrulline"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="rankings" value="stage_rankings.tsv"/>
            <param name="features" value="stage_features.tsv"/>
            <param name="samples" value="samples.tsv"/>
            <param name="subject" value="it's &quot;β&quot; $(touch x) `id` #1"/>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="--subject is 'it's &quot;β&quot; $(touch x) `id` #1', but the sample sheet has no such column"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Gives the probability that each pathway, chemical class, lipid class and module of reactions changed between
groups, or with a numeric outcome. A set has changed if its compounds changed more than the rest of the table,
and more than other sets explain. Each feature counts by the probabilities of its annotations, and the ions of
one molecule count once.

**Input**

Rankings, and the database that they were made with. Then either the features and a sample sheet, whose columns
of subjects and batches are used if it has them:

========= ======= ======= =====
sample    group   subject batch
========= ======= ======= =====
control_1 control A       1
treated_1 treated A       1
========= ======= ======= =====

or the annotated table with its own statistics, for all of its features:

======== ==== ======= =======
m/z      rt   p-value t-score
======== ==== ======= =======
76.03916 47.9 0.52    0.67
======== ==== ======= =======

**Output**

Pathway changes and feature changes, for **mzbayes network** and **mzbayes report**:

========== =========== ========= ========================
name       probability direction compound_names
========== =========== ========= ========================
Urea cycle 0.9         down      L-Citrulline;L-Ornithine
========== =========== ========= ========================
    ]]></help>
    <expand macro="citations"/>
</tool>
