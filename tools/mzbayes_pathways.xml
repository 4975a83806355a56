<tool id="mzbayes_pathways" name="mzbayes pathways" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>infer which pathways are active</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="pathways"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($tables, $samples, $more.intensities, $more.features, $more.identities, @OWN_DATABASE@)
        mzbayes pathways
            $files('', $tables)
            $files('--samples', $samples)
            $files('--intensities', $more.intensities)
            $files('--features', $more.features)
            $files('--identities', $more.identities)
            @DATABASE@
            --out-dir out
            @PATHWAYS_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <param name="tables" type="data" format="@ANY_EXPORT@" multiple="true" label="Rankings, feature tables or neutral masses" help="Rankings guard best against chance matches. Several tables, such as both polarities, are taken together."/>
        <expand macro="samples"/>
        <expand macro="database"/>
        <expand macro="pathways_options"/>
        <section name="more" title="Further inputs" expanded="false">
            <expand macro="intensities"/>
            <expand macro="features" optional="true" help="Needed to give activity per group from rankings."/>
            <param argument="--identities" type="data" format="@ANY_TABLE@" optional="true" label="Confirmed identities" help="Features whose compound you know: a column id, and one of compound_id, kegg, inchikey or name."/>
        </section>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="mass_candidates" title="Candidates of each mass"/>
        <expand macro="table" name="compound_presence" title="Compound presence"/>
        <expand macro="file" name="plot_pdf" format="pdf" file="pathways.pdf" title="Pathway plot, PDF"/>
        <expand macro="file" name="plot" format="png" file="pathways.png" title="Pathway plot"/>
        <expand macro="table" name="pathways" title="Pathways"/>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <param name="tables" value="table.tsv,table_negative.tsv"/>
            <expand macro="test_database"/>
            <param name="ppm" value="5"/>
            <param name="polarity" value="positive,negative"/>
            <output name="mass_candidates" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP001\t75\.0318\d*\t1\tgly\t"/>
                </assert_contents>
            </output>
            <output name="pathways" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nUrea cycle\tUrea cycle\t(1|0\.99\d*)\t4\t4\t4\t"/>
                    <has_text_matching expression="\nCaffeine metabolism\tCaffeine metabolism\t0\.[0-7]\d*\t3\t3\t0\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="tables" value="samples.tsv"/>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="samples.tsv has no m/z column"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Gives the probability that each pathway is active, and that each compound is present, without first having to
identify anything (the PUMA model). With a sample sheet, activity is also given per group.

**Input**

The rankings of **mzbayes annotate**, a feature table with its polarity, or a list of neutral masses:

== ============
id neutral_mass
== ============
m1 75.0320
m2 174.1117
== ============

For two feature tables of different polarity, select the positive one first, and both polarities.

**Output**

One row per pathway, with the compounds and features behind it, and Fisher's test for comparison:

========== =========== ========== ======== =======
name       probability measurable observed q_value
========== =========== ========== ======== =======
Urea cycle 1.00        4          4        0.52
========== =========== ========== ======== =======
    ]]></help>
    <expand macro="citations"/>
</tool>
