<tool id="mzbayes_match" name="mzbayes match" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>list the compounds that each feature could be</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="match"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($features, $first_pass, $parameters, @OWN_DATABASE@)
        mzbayes match
            '$place($features)'
            @DATABASE@
            $files('--parameters', $parameters)
            $files('--first-pass', $first_pass)
            --output out/candidates.tsv
            --log out/run.json
            @MATCH_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <param name="features" type="data" format="tabular" label="Features" help="From 'mzbayes features'."/>
        <expand macro="first_pass"/>
        <expand macro="database"/>
        <expand macro="parameters"/>
        <expand macro="match_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="candidates" title="Candidates"/>
    </outputs>
    <tests>
        <!-- With a database from the administrator's data table. -->
        <test expect_num_outputs="2">
            <param name="features" value="stage_features.tsv"/>
            <conditional name="reference">
                <param name="origin" value="server"/>
                <param name="installed" value="example"/>
            </conditional>
            <param name="ppm" value="5"/>
            <param name="model" value="ipa"/>
            <section name="advanced">
                <repeat name="extra_adducts">
                    <param name="entry" value="[M+Li]+"/>
                </repeat>
            </section>
            <output name="candidates" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tP001\t.*\tgly\tGlycine\tC2H5NO2\t\[M\+H\]\+\t\tC2H6NO2\t76\.0393\d*\t-1\.90"/>
                    <has_text_matching expression="\tP002\t.*\tgly\t.*\t13C\t"/>
                </assert_contents>
            </output>
            <output name="log" ftype="json">
                <assert_contents>
                    <has_text text="[M+Li]+"/>
                </assert_contents>
            </output>
        </test>
        <!-- The joint model, with only two ion forms. -->
        <test expect_num_outputs="2">
            <param name="features" value="stage_features.tsv"/>
            <expand macro="test_database"/>
            <param name="parameters" value="parameters.toml"/>
            <param name="ppm" value="5"/>
            <output name="candidates" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tP001\t.*\tgly\tGlycine\tC2H5NO2\t\[M\+H\]\+\t"/>
                    <not_has_text text="[2M+H]+"/>
                </assert_contents>
            </output>
            <output name="log" ftype="json">
                <assert_contents>
                    <has_text text="&quot;coupling&quot;: 1.0"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="features" value="stage_features.tsv"/>
            <expand macro="test_database" file="samples.tsv"/>
            <param name="ppm" value="5"/>
            <expand macro="fails_with" text="samples.tsv is not a compound table"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Finds every compound, ion form and isotopologue whose m/z fits each feature. The model and the mass accuracy
that you choose here go along with the candidates to the later steps.

**Input**

The features from **mzbayes features**:

==== ======== ==== ======== ===== =========
id   mz       rt   polarity group control_1
==== ======== ==== ======== ===== =========
P001 76.03916 47.9 positive 1     6951228
P002 77.0427  47.6 positive 1     154455
==== ======== ==== ======== ===== =========

**Output**

One row per feature and candidate. Every feature also has the candidate *unknown*.

========== =========== ======= ====== ======= =========
feature_id compound_id name    adduct isotope ppm_error
========== =========== ======= ====== ======= =========
P001       gly         Glycine [M+H]+         -1.91
P001       unknown
P002       gly         Glycine [M+H]+ 13C     0.14
========== =========== ======= ====== ======= =========

@STAGE_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
