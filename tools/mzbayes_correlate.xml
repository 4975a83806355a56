<tool id="mzbayes_correlate" name="mzbayes correlate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>correlate features and compare groups of samples</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="correlate"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($features, $rankings, $samples)
        mzbayes correlate
            '$place($features)'
            $files('--rankings', $rankings)
            $files('--samples', $samples)
            --out-dir out
            --log out/run.json
            @CORRELATE_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <param name="features" type="data" format="tabular" label="Features" help="From 'mzbayes features'."/>
        <param argument="--rankings" type="data" format="tabular" optional="true" label="Rankings" help="From 'mzbayes rank'. One feature per annotated compound is then correlated."/>
        <expand macro="samples"/>
        <expand macro="correlate_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="correlations" title="Correlations"/>
        <expand macro="table" name="statistics" title="Group statistics">
            <filter>samples</filter>
        </expand>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="features" value="stage_features.tsv"/>
            <param name="rankings" value="stage_rankings.tsv"/>
            <param name="samples" value="samples.tsv"/>
            <output name="correlations" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP022\tP045\tpearson\t0\.988"/>
                </assert_contents>
            </output>
            <output name="statistics" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP001\ttreated\tcontrol\t1\.35"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="features" value="stage_features.tsv"/>
            <param name="samples" value="samples.tsv"/>
            <param name="reference_group" value="it's &quot;β&quot; $(touch x) `id` #1"/>
            <expand macro="fails_with" text="--reference-group is 'it's &quot;β&quot; $(touch x) `id` #1', but no study sample"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Finds features that rise and fall together across samples, with control of the false discovery rate. With a
sample sheet it also gives each feature's fold change and test, and the correlations that differ between
groups.

**Input**

The features from **mzbayes features**, and optionally a sample sheet:

========= =======
sample    group
========= =======
control_1 control
treated_1 treated
========= =======

**Output**

Correlations and group statistics, for **mzbayes network** and **mzbayes report**:

========= ========= =========== =======
source_id target_id correlation q_value
========= ========= =========== =======
P022      P045      0.988       4.6e-7
========= ========= =========== =======

========== ======= ========= ================ =======
feature_id group   reference log2_fold_change q_value
========== ======= ========= ================ =======
P001       treated control   1.35             0.0025
========== ======= ========= ================ =======
    ]]></help>
    <expand macro="citations"/>
</tool>
