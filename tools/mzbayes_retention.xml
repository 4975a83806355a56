<tool id="mzbayes_retention" name="mzbayes retention" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>give candidates measured and predicted retention times</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="retention"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($candidates, $standards, $predicted_times, $descriptors, $rankings, @OWN_DATABASE@)
        mzbayes retention
            '$place($candidates)'
            @DATABASE@
            $files('--standards', $standards)
            $files('--predicted-times', $predicted_times)
            $files('--descriptors', $descriptors)
            $files('--rankings', $rankings)
            --output out/retention.tsv
            --log out/run.json
            @RETENTION_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="candidates"/>
        <expand macro="known_times"/>
        <expand macro="first_pass" argument="--rankings" learns="Their confident annotations train the prediction."/>
        <expand macro="database"/>
        <expand macro="retention_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="retention" title="Retention times"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="candidates" value="stage_candidates.tsv"/>
            <param name="standards" value="standards.tsv"/>
            <param name="descriptors" value="descriptors.tsv"/>
            <expand macro="test_database"/>
            <output name="retention" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nleu\tL-Leucine\tstandard\t23[5-8]\b"/>
                    <has_text_matching expression="\nile\tL-Isoleucine\tstandard\t2(19|2[0-2])\b"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="candidates" value="stage_candidates.tsv"/>
            <param name="standards" value="samples.tsv"/>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="samples.tsv names no compound"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Tells isomers apart by when they elute. A compound with a standard gets its measured time. The others get a
time predicted from structure, weighted by how well the prediction does on compounds that it has not seen. A
prediction that is no better than chance switches itself off, and says so.

**Input**

The candidates from **mzbayes match**, and the rankings of a first pass or the times of your standards:

========= ======
name      rt (s)
========= ======
Glycine   49
L-Alanine 58
========= ======

**Output**

Times in seconds, for **mzbayes priors**:

=========== ========= === ====== =======
compound_id basis     rt  rt_low rt_high
=========== ========= === ====== =======
leu         standard  236 231.7  240.3
leu         predicted 205 155.8  253.1
=========== ========= === ====== =======

@STAGE_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
