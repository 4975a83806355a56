<tool id="mzbayes_connect" name="mzbayes connect" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>link candidates by adducts, isotopes and reactions</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="connect"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($candidates, $features, $parameters, @OWN_DATABASE@)
        mzbayes connect
            '$place($candidates)'
            $files('--features', $features)
            @DATABASE@
            $files('--parameters', $parameters)
            --output out/links.tsv
            --log out/run.json
            @CONNECT_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="candidates"/>
        <expand macro="features"/>
        <expand macro="database"/>
        <expand macro="parameters"/>
        <expand macro="connect_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="links" title="Links"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="candidates" value="stage_candidates.tsv"/>
            <param name="features" value="stage_features.tsv"/>
            <expand macro="test_database"/>
            <section name="advanced">
                <param name="isotope_links" value="false"/>
            </section>
            <output name="links" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nreaction\t-1\t-1\tgly\tser\t1\tRX11\n"/>
                    <has_text_matching expression="\nadduct\t0\t"/>
                    <not_has_text text="isotope"/>
                </assert_contents>
                <metadata name="column_names" value="kind,source,target,source_id,target_id,weight,detail"/>
            </output>
        </test>
        <test expect_failure="true">
            <param name="candidates" value="table.tsv"/>
            <param name="features" value="stage_features.tsv"/>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="table.tsv is not a table of candidates"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Finds the candidates that support each other: ion forms and isotopologues of one compound that co-elute, and
compounds that a reaction or a pathway joins.

**Input**

The candidates from **mzbayes match**, and the features that they came from:

========== =========== ======= ====== ======= =========
feature_id compound_id name    adduct isotope ppm_error
========== =========== ======= ====== ======= =========
P001       gly         Glycine [M+H]+         -1.91
P001       unknown
P002       gly         Glycine [M+H]+ 13C     0.14
========== =========== ======= ====== ======= =========

**Output**

Links for **mzbayes sample**, between candidates by number or between compounds by id:

======== ====== ====== ========= ========= ======
kind     source target source_id target_id detail
======== ====== ====== ========= ========= ======
adduct   0      12
reaction -1     -1     gly       ser       RX11
======== ====== ====== ========= ========= ======

@STAGE_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
