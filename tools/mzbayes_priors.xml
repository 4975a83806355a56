<tool id="mzbayes_priors" name="mzbayes priors" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>weigh each candidate by its own evidence</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="priors"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($candidates, $features, @PRIORS_EVIDENCE_FILES@, $parameters, @OWN_DATABASE@)
        mzbayes priors
            '$place($candidates)'
            $files('--features', $features)
            @PRIORS_EVIDENCE_WORDS@
            @DATABASE@
            $files('--parameters', $parameters)
            --output out/priors.tsv
            --log out/run.json
            @PRIORS_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="candidates"/>
        <expand macro="features"/>
        <expand macro="priors_evidence_files"/>
        <expand macro="database"/>
        <expand macro="parameters"/>
        <expand macro="priors_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="priors" title="Priors"/>
    </outputs>
    <tests>
        <!-- P021 is confirmed as leucine. -->
        <test expect_num_outputs="2">
            <param name="candidates" value="stage_candidates.tsv"/>
            <param name="features" value="stage_features.tsv"/>
            <param name="identities" value="confirmed.tsv"/>
            <expand macro="test_database"/>
            <output name="priors" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tP001\t.*\tgly\t.*\t0\.8467\d*\n"/>
                    <has_text_matching expression="\tP021\t.*\tleu\t.*\t1\n"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="candidates" value="stage_candidates.tsv"/>
            <param name="features" value="stage_features.tsv"/>
            <param name="identities" value="samples.tsv"/>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="samples.tsv is not a table of identities"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Weighs each candidate by what is known of it alone: its mass error, the organism, retention times, MS2 spectra
and confirmed identities.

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

The candidates, with one column of natural-log likelihood ratios per kind of evidence. A feature's priors add
up to 1.

========== =========== ============= =====
feature_id compound_id evidence_mass prior
========== =========== ============= =====
P001       gly         1.71          0.85
P001       unknown     0             0.15
========== =========== ============= =====

@STAGE_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
