<tool id="mzbayes_spectra" name="mzbayes spectra" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>score candidates by their MS2 spectra</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="spectra"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($candidates, $spectra, $library, @OWN_DATABASE@)
        mzbayes spectra
            '$place($candidates)'
            $files('--spectra', $spectra)
            $files('--library', $library)
            @DATABASE@
            --output out/spectral_scores.tsv
            --log out/run.json
            @SPECTRA_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="candidates"/>
        <expand macro="ms2" optional="false"/>
        <expand macro="database"/>
        <expand macro="spectra_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="spectral_scores" title="Spectral scores"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="candidates" value="stage_candidates.tsv"/>
            <param name="spectra" value="spectra.mgf"/>
            <param name="library" value="library.msp"/>
            <expand macro="test_database"/>
            <output name="spectral_scores" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP021\tleu\tL-Leucine\t\[M\+H\]\+\t0\.9"/>
                    <has_text_matching expression="\nP021\tile\tL-Isoleucine\t\[M\+H\]\+\t0\.[2-5]"/>
                </assert_contents>
            </output>
        </test>
        <!-- Without a library, the fragments still speak for valine and against betaine. -->
        <test expect_num_outputs="2">
            <param name="candidates" value="stage_candidates.tsv"/>
            <param name="spectra" value="spectra.mgf"/>
            <expand macro="test_database"/>
            <output name="spectral_scores" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP013\tval\tL-Valine\t\[M\+H\]\+\t([^\t]*\t){12}[12]\.\d+\t"/>
                    <has_text_matching expression="\nP013\t\w+\tBetaine\t\[M\+H\]\+\t([^\t]*\t){12}-\d\.\d+\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="candidates" value="stage_candidates.tsv"/>
            <param name="spectra" value="samples.tsv"/>
            <param name="library" value="library.msp"/>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="samples.tsv is not a file of spectra"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Judges each candidate by your measured MS2 spectra: whether the fragments are parts of its formula, whether its
structure should break that way, and, if you give a library, whether the library's spectrum of it is alike.

**Input**

The candidates from **mzbayes match**, your spectra, and any libraries. A spectrum is linked to its
feature by identifier, or by precursor m/z and time::

  BEGIN IONS
  PEPMASS=132.1016
  RTINSECONDS=236.1
  86.0964 100
  44.0495 20
  END IONS

**Output**

One row per candidate of a feature with MS2, for **mzbayes priors**, **mzbayes network** and **mzbayes report**.
A positive ratio speaks for the candidate: log_ratio is the library's, and fragment_log_ratio that of the formula and
structure.

========== ============ ========== ========= ==================
feature_id name         similarity log_ratio fragment_log_ratio
========== ============ ========== ========= ==================
P021       L-Leucine    0.97       2.6       0.9
P021       L-Isoleucine 0.40       -0.7      0.6
========== ============ ========== ========= ==================

@STAGE_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
