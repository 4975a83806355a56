<tool id="mzbayes_report" name="mzbayes report" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>list the metabolites, and show the results as one page</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="report"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($rankings, $annotations, $pathways, $statistics, $changes, $spectral_scores, $network, $run)
        $link($features, $samples, @OWN_DATABASE@)
        mzbayes report
            '$place($rankings)'
            $files('--annotations', $annotations)
            $files('--features', $features)
            $files('--samples', $samples)
            @DATABASE@
            $files('--pathways', $pathways)
            $files('--statistics', $statistics)
            $files('--changes', $changes)
            $files('--spectral-scores', $spectral_scores)
            $files('--network', $network)
            $files('--run', $run)
            --out-dir out
            --log out/run.json
            @REPORT_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <expand macro="rankings"/>
        <param argument="--annotations" type="data" format="tabular" label="Annotations" help="From the same run as the rankings."/>
        <expand macro="features" optional="true" help="They give the metabolites their intensities."/>
        <expand macro="samples"/>
        <expand macro="database" help="The one that was annotated with. It gives structures to draw, and further identifiers."/>
        <expand macro="pathways_and_statistics"/>
        <param argument="--network" type="data" format="cytoscapejson" optional="true" label="Network" help="From 'mzbayes network'."/>
        <param argument="--run" type="data" format="json" optional="true" multiple="true" label="Logs of earlier steps" help="The report shows their settings, warnings and convergence, and the methods are written from them."/>
        <expand macro="report_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="report_exports"/>
        <expand macro="report_files"/>
    </outputs>
    <tests>
        <!-- The title reaches the page as it was typed. -->
        <test expect_num_outputs="12">
            <param name="rankings" value="stage_rankings.tsv"/>
            <param name="annotations" value="stage_annotations.tsv"/>
            <param name="features" value="stage_features.tsv"/>
            <param name="samples" value="samples.tsv"/>
            <expand macro="test_database"/>
            <section name="advanced">
                <param name="title" value="it's &quot;β&quot; $(touch x) `id` #1"/>
            </section>
            <output name="metabolites" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nGlycine\tgly\tC2H5NO2\tconfident\t0\.9.*\tP001\t76\.03916\t.*\t6951228\t"/>
                </assert_contents>
            </output>
            <output name="metabolites_metaboanalyst" ftype="csv">
                <assert_contents>
                    <has_text_matching expression="\nLabel,control,"/>
                    <has_text_matching expression="\nGlycine,6951228"/>
                </assert_contents>
            </output>
            <output name="metabolites_dataMatrix" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nGlycine\t6951228\t"/>
                </assert_contents>
            </output>
            <output name="metabolites_sampleMetadata" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\ntreated_1\ttreated_1\ttreated\t"/>
                </assert_contents>
            </output>
            <output name="metabolites_variableMetadata" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nGlycine\tGlycine\tgly\tC2H5NO2\t"/>
                </assert_contents>
            </output>
            <output name="standards_to_run" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nBetaine\tIts name is in doubt\t0\.7"/>
                </assert_contents>
            </output>
            <output name="methods" ftype="txt">
                <assert_contents>
                    <has_text text="doi:10.1007/s11306-007-0082-2"/>
                </assert_contents>
            </output>
            <output name="workbook" ftype="xlsx">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text_matching expression="&lt;title&gt;it.+s .+β.+ \$\(touch x\) `id` #1"/>
                    <has_text text="L-Isoleucine"/>
                </assert_contents>
            </output>
            <output_collection name="figures" type="list">
                <element name="mass_error" ftype="png">
                    <assert_contents>
                        <has_image_width min="500"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
        <test expect_failure="true">
            <param name="rankings" value="stage_rankings.tsv"/>
            <param name="annotations" value="table.tsv"/>
            <expand macro="fails_with" text="table.tsv is not a table of annotations"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Gathers the features into metabolites, and makes one page that opens on the answer: how many there are, how sure,
what changed and what to check. It draws each beside its rival isomers, and has the features, the network, the
pathways, and plots of mass error and convergence.

**Input**

Rankings and annotations, and whichever other results you have:

========== ==== =========== ====== ===========
feature_id rank compound_id adduct probability
========== ==== =========== ====== ===========
P001       1    gly         [M+H]+ 0.99
P001       2    unknown            0.01
========== ==== =========== ====== ===========

**Output**

@REPORT_HELP@

The figures also come as PNG and PDF.
    ]]></help>
    <expand macro="citations"/>
</tool>
