<tool id="mzbayes_evaluate" name="mzbayes evaluate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>measure accuracy against known identities</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="evaluate"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($rankings, $identities, $database)
        mzbayes evaluate
            '$place($rankings)'
            $files('--identities', $identities)
            $files('--database', $database)
            --out-dir out
            @EVALUATE_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="rankings"/>
        <param argument="--identities" type="data" format="@ANY_TABLE@" label="Known identities" help="A column id, and one of compound_id, kegg, inchikey, name or formula."/>
        <param argument="--database" type="data" format="sqlite,@ANY_TABLE@" optional="true" label="The database that was annotated with" help="For a compound that it lacks, 'unknown' then counts as right."/>
        <expand macro="evaluate_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="evaluated_features" title="Evaluated features"/>
        <expand macro="table" name="calibration" title="Calibration"/>
        <expand macro="file" name="plot_pdf" format="pdf" file="calibration.pdf" title="Calibration plot, PDF"/>
        <expand macro="file" name="plot" format="png" file="calibration.png" title="Calibration plot"/>
        <expand macro="table" name="metrics" title="Accuracy"/>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <param name="rankings" value="stage_rankings.tsv"/>
            <param name="identities" value="identities.tsv"/>
            <output name="metrics" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\ncompound\t115\t0\.(8[5-9]|9[0-4])\d*\t1\t"/>
                    <has_text_matching expression="\nformula\t115\t1\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="rankings" value="stage_rankings.tsv"/>
            <param name="identities" value="samples.tsv"/>
            <expand macro="fails_with" text="samples.tsv is not a table of identities"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Counts how often the right compound comes first, and checks that calls made with a probability of 0.9 are
right about nine times in ten.

**Input**

Rankings, and identities that were not used to make them, from standards or from **mzbayes simulate**:

==== =========
id   name
==== =========
P001 Glycine
P003 L-Alanine
==== =========

**Output**

Accuracy as a compound, a structure and a formula, and a calibration plot. A lower ece (expected calibration
error) is better. *set_coverage* is how often the 90% credible set holds the truth, and *set_size_mean* how
many members it has.

======== ====== ==== ==== ====
level    labels top1 top3 ece
======== ====== ==== ==== ====
compound 115    0.90 1    0.09
formula  115    1    1    0.04
======== ====== ==== ==== ====
    ]]></help>
    <expand macro="citations"/>
</tool>
