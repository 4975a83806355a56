<tool id="mzbayes_features" name="mzbayes features" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>read a feature table from any program</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="features"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link(@TABLES@)
        mzbayes features
            @TABLE_ARGUMENTS@
            --output out/features.tsv
            --log out/run.json
            @FEATURES_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="table_inputs"/>
        <expand macro="features_options"/>
        <expand macro="second_polarity"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="features" title="Features"/>
    </outputs>
    <tests>
        <!-- 0.7983 minutes become seconds. -->
        <test expect_num_outputs="2">
            <param name="table" value="w4m_variableMetadata.tsv"/>
            <param name="intensities" value="w4m_dataMatrix.tsv"/>
            <param name="samples" value="w4m_sampleMetadata.tsv"/>
            <param name="polarity" value="positive"/>
            <param name="rt_unit" value="minutes"/>
            <output name="features" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nM76T48\t76\.03916\t47\.89\d*\tpositive\t"/>
                    <has_text_matching expression="\tgroup\tcontrol_1\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="table" value="samples.tsv"/>
            <param name="polarity" value="positive"/>
            <expand macro="fails_with" text="samples.tsv has no m/z column"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Reads the table that your peak-picking software exported, converts times to seconds, and groups the features
that co-elute.

**Input**

@TABLE_HELP@

**Output**

One row per feature, with your identifiers unchanged and one column per sample:

==== ======== ==== ======== ===== =========
id   mz       rt   polarity group control_1
==== ======== ==== ======== ===== =========
P001 76.03916 47.9 positive 1     6951228
P002 77.0427  47.6 positive 1     154455
==== ======== ==== ======== ===== =========

@STAGE_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
