<tool id="mzbayes_simulate" name="mzbayes simulate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>make a feature table whose true identities are known</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="simulate"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link(@OWN_DATABASE@)
        mzbayes simulate
            @DATABASE@
            --out-dir out
            @SIMULATE_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="database" help="The compounds are drawn from it."/>
        <expand macro="simulate_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="file" name="reduced_database" format="sqlite" file="database.sqlite" title="Database without the withheld compounds">
            <filter>float(advanced['withheld_share']) > 0</filter>
        </expand>
        <expand macro="table" name="true_pathways" title="True pathways"/>
        <expand macro="table" name="truth" title="True identities"/>
        <expand macro="table" name="samples" title="Sample sheet"/>
        <expand macro="table" name="features" title="Simulated features"/>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <expand macro="test_database"/>
            <param name="feature_count" value="300"/>
            <param name="sample_count" value="4"/>
            <section name="advanced">
                <param name="withheld_share" value="0.2"/>
                <param name="perturbed_pathway" value="Glutathione metabolism"/>
            </section>
            <output name="true_pathways" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nGlutathione metabolism\tGlutathione metabolism\t1\t1\n"/>
                </assert_contents>
            </output>
            <output name="truth" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tglu\tL-Glutamate\tC5H9NO4\t\[M\+H\]\+\t\tC5H10NO4\t|\tgly\tGlycine\tC2H5NO2\t\[M\+H\]\+\t\tC2H6NO2\t"/>
                    <has_text_matching expression="\twithheld\t"/>
                </assert_contents>
            </output>
            <output name="features" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nF300\t"/>
                    <has_text_matching expression="\ttreated_2\n"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="5">
            <param name="contents" value="lipids"/>
            <param name="feature_count" value="300"/>
            <output name="truth" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tTG 5\d:\d\tC\d+H\d+O6\t\[M\+NH4\]\+\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <expand macro="test_database" file="samples.tsv"/>
            <expand macro="fails_with" text="samples.tsv is not a compound table"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Simulates an LC-MS study with adducts, isotopologues, drift, missing peaks, compounds that the database lacks,
and noise. Annotate it and give the result to **mzbayes evaluate** to see how far the probabilities can be
trusted. Real tables are harder than simulated ones.

**Input**

None is needed. To test what happens when the database is incomplete, withhold a share of the compounds, and
annotate with the reduced database.

**Output**

A feature table, its sample sheet, and the truth:

==== =========== ======= ====== ========
id   compound_id formula adduct origin
==== =========== ======= ====== ========
F001 gly         C2H5NO2 [M+H]+ database
F002 unknown                    noise
==== =========== ======= ====== ========
    ]]></help>
    <expand macro="citations"/>
</tool>
