<tool id="mzbayes_sample" name="mzbayes sample" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>compute the posterior probability of each candidate</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="sample"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($priors, $links)
        mzbayes sample
            '$place($priors)'
            $files('--links', $links)
            --output out/posterior.tsv
            --log out/run.json
            @SAMPLE_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <param name="priors" type="data" format="tabular" label="Priors" help="From 'mzbayes priors'."/>
        <param argument="--links" type="data" format="tabular" label="Links" help="From 'mzbayes connect', on the same candidates."/>
        <expand macro="sample_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="posterior" title="Posterior"/>
    </outputs>
    <tests>
        <!-- Its links raise glycine from 0.85 to 0.99. -->
        <test expect_num_outputs="2">
            <param name="priors" value="stage_priors.tsv"/>
            <param name="links" value="stage_links.tsv"/>
            <section name="advanced">
                <param name="chains" value="1"/>
                <param name="first_chain" value="3"/>
                <param name="seed" value="7"/>
            </section>
            <output name="posterior" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tP001\t.*\tgly\t.*\t0\.8467\d*\t0\.9(8[5-9]|9[0-4])"/>
                    <has_text_matching expression="\tprobability\tchain_7_3\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="priors" value="stage_candidates.tsv"/>
            <param name="links" value="stage_links.tsv"/>
            <expand macro="fails_with" text="stage_candidates.tsv is not a table of priors"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Weighs all features together by Markov chain Monte Carlo, so that linked candidates raise each other. It gives
each probability's Monte Carlo error, and warns where that is large; more sweeps then help.
Equal seeds give equal results.

**Input**

The outputs of **mzbayes priors** and **mzbayes connect**:

========== =========== =====
feature_id compound_id prior
========== =========== =====
P001       gly         0.85
P001       unknown     0.15
========== =========== =====

**Output**

The posterior, for **mzbayes rank**, with one column per chain:

========== =========== ===== =========== =========
feature_id compound_id prior probability chain_1_1
========== =========== ===== =========== =========
P001       gly         0.85  0.99        0.99
P001       unknown     0.15  0.01        0.01
========== =========== ===== =========== =========

@STAGE_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
