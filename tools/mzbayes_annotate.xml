<tool id="mzbayes_annotate" name="mzbayes annotate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>say which compound each LC-MS feature is, in one step</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="annotate"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link(@TABLES@, $parameters, @OWN_DATABASE@)
        $link(@ANNOTATE_EVIDENCE_FILES@, $known.standards, $known.predicted_times, $known.descriptors, $known.spectra, $known.library)
        mzbayes annotate
            @TABLE_ARGUMENTS@
            @DATABASE@
            $files('--parameters', $parameters)
            @ANNOTATE_EVIDENCE_WORDS@
            $files('--standards', $known.standards)
            $files('--predicted-times', $known.predicted_times)
            $files('--descriptors', $known.descriptors)
            $files('--spectra', $known.spectra)
            $files('--library', $known.library)
            --out-dir out
            @ANNOTATE_OPTIONS@
        @FINISH@
        @ZIP_CX2@
        ## The form cannot know whether the table holds p-values. If it does, that result joins the history.
        #if not ($samples or $second.second_samples or $change_options.p_column.value)
            && mkdir found && if [ -e out/pathway_changes.tsv ]; then mv out/pathway_changes.tsv 'found/Pathway changes.tsv'; fi
        #end if
    ]]></command>
    <inputs>
        <expand macro="table_inputs"/>
        <expand macro="annotate_main_options"/>
        <expand macro="database" help="The built-in one covers human, mouse, yeast, E. coli and plant metabolism."/>
        <section name="known" title="Standards, MS2 spectra and confirmed identities" expanded="false">
            <expand macro="known_times"/>
            <expand macro="ms2" optional="true"/>
            <expand macro="annotate_evidence_files"/>
        </section>
        <expand macro="second_polarity"/>
        <expand macro="annotate_options"/>
        <expand macro="network_formats"/>
        <expand macro="parameters"/>
    </inputs>
    <outputs>
        <expand macro="file" name="log" format="json" file="run.json" title="Log">
            <discover_datasets pattern="(?P&lt;name&gt;.+)\.tsv" directory="found" format="tabular" visible="true"/>
        </expand>
        <expand macro="file" name="annotations_mztab" format="mztab2" file="annotations.mztab" title="mzTab-M">
            <filter>outputs == 'all'</filter>
        </expand>
        <expand macro="table" name="variableMetadata" title="variableMetadata">
            <filter>outputs == 'all' and intensities and not second['second_table']</filter>
        </expand>
        <expand macro="table" name="correlations" title="Correlations">
            <filter>outputs == 'all' and (samples or second['second_samples'])</filter>
        </expand>
        <expand macro="table" name="statistics" title="Group statistics">
            <filter>outputs == 'all' and (samples or second['second_samples'])</filter>
        </expand>
        <expand macro="table" name="feature_changes" title="Feature changes">
            <filter>outputs == 'all' and (samples or second['second_samples'] or change_options['p_column'])</filter>
        </expand>
        <expand macro="table" name="spectral_scores" title="Spectral scores">
            <filter>outputs == 'all' and known['spectra']</filter>
        </expand>
        <expand macro="group_networks" wanted="outputs == 'all' and (samples or second['second_samples'])"/>
        <expand macro="network_files" wanted="outputs == 'all'"/>
        <expand macro="report_exports" wanted="outputs == 'all'"/>
        <expand macro="table" name="compound_presence" title="Compound presence">
            <filter>outputs == 'all'</filter>
        </expand>
        <expand macro="table" name="pathways" title="Pathways">
            <filter>outputs == 'all'</filter>
        </expand>
        <expand macro="table" name="rankings" title="Rankings"/>
        <expand macro="table" name="annotations" title="Annotations"/>
        <expand macro="table" name="pathway_changes" title="Pathway changes">
            <filter>outputs == 'all' and (samples or second['second_samples'] or change_options['p_column'])</filter>
        </expand>
        <expand macro="report_files" wanted="outputs == 'all'"/>
    </outputs>
    <tests>
        <!-- The defaults, with the built-in database. -->
        <test expect_num_outputs="26">
            <param name="table" value="w4m_variableMetadata.tsv"/>
            <param name="intensities" value="w4m_dataMatrix.tsv"/>
            <param name="samples" value="w4m_sampleMetadata.tsv"/>
            <param name="polarity" value="positive"/>
            <param name="rt_unit" value="minutes"/>
            <param name="ppm" value="5"/>
            <param name="organism" value="human"/>
            <output name="variableMetadata" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nM76T48\t76\.03916\t0\.7983\t.*Glycine"/>
                </assert_contents>
            </output>
            <output name="statistics" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nM76T48\ttreated\tcontrol\t1\.35"/>
                </assert_contents>
            </output>
            <output name="feature_changes" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nM76T48\ttreated\tcontrol\t1\.19"/>
                </assert_contents>
            </output>
            <output name="annotations" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nM76T48\t76\.03916\t47\.89\d*\t[^\t]+\tGlycine\tC2H5NO2\t\[M\+H\]\+\t\tC2H6NO2\t[^\t]+\t(1|0\.[6-9]\d*)\t"/>
                </assert_contents>
            </output>
            <output name="metabolites" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nGlycine\t[^\t]+\tC2H5NO2\t(confident|likely)\t.*\tM76T48\t76\.03916\t.*\t6951228\t"/>
                </assert_contents>
            </output>
            <output name="methods" ftype="txt">
                <assert_contents>
                    <has_text text="at a mass accuracy of 5 ppm"/>
                </assert_contents>
            </output>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text text="Glycine"/>
                </assert_contents>
            </output>
        </test>
        <!-- A peak list's own p-values are found, and a warning comes before the notes. -->
        <test expect_num_outputs="19">
            <param name="table" value="peak_list.tsv"/>
            <param name="polarity" value="positive"/>
            <param name="ppm" value="5"/>
            <param name="model" value="ipa"/>
            <param name="sample_type" value="blood"/>
            <expand macro="test_database"/>
            <output name="log" ftype="json">
                <assert_contents>
                    <has_text text="Test of change: the statistics in peak_list.tsv"/>
                </assert_contents>
                <discovered_dataset designation="Pathway changes" ftype="tabular">
                    <assert_contents>
                        <has_text_matching expression="sampling_error\nUrea cycle\tUrea cycle\t0\.[5-9]\d*\tdown\t"/>
                    </assert_contents>
                </discovered_dataset>
            </output>
            <assert_stdout>
                <has_text_matching expression="\AWarning[^\n]*\n(.*\n)*Read peak_list.tsv"/>
            </assert_stdout>
        </test>
        <!-- Lipids with acetate, at an accuracy that the table shows. -->
        <test expect_num_outputs="3">
            <param name="table" value="lipids.tsv"/>
            <param name="sample_type" value="lipids"/>
            <param name="outputs" value="rankings"/>
            <output name="annotations" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tPC_34_1\tPC 34:1\tC42H82NO8P\t\[M\+Hac-H\]-\t"/>
                </assert_contents>
            </output>
            <!-- The count includes the log itself: nothing else is found. -->
            <output name="log" ftype="json" count="1">
                <assert_contents>
                    <has_text text="learned_from_matches"/>
                    <has_text_matching expression="&quot;acetate&quot;: (1|0\.9)"/>
                </assert_contents>
            </output>
        </test>
        <!-- MS2 tells leucine from isoleucine. -->
        <test expect_num_outputs="3">
            <param name="table" value="table.tsv"/>
            <param name="polarity" value="positive"/>
            <param name="ppm" value="5"/>
            <param name="model" value="ipa"/>
            <param name="outputs" value="rankings"/>
            <expand macro="test_database"/>
            <section name="known">
                <param name="predicted_times" value="predicted_times.tsv"/>
                <param name="spectra" value="spectra.mgf"/>
                <param name="library" value="library.msp"/>
            </section>
            <output name="rankings" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP021\t132\.10162\t236\.1\t1\tleu\t.*\t0\.9[5-9]\d*\tC00123\t"/>
                    <has_text_matching expression="\nP022\t132\.10203\t219\.8\t1\tile\t.*\t0\.9[5-9]\d*\tC00407\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="table" value="table.tsv"/>
            <param name="ppm" value="5"/>
            <expand macro="fails_with" text="table.tsv does not state its polarity"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Says which compound each feature of an LC-MS table is, and how probably. It weighs mass accuracy, isotopes,
adducts, retention and biochemistry together, and says *unknown* where the evidence is weak. It also gives the
active pathways, a network for Cytoscape, and a report. With a sample sheet, or a table that holds p-values, it
says which pathways changed.

You need the table and its polarity. The rest is optional.

**Input**

@TABLE_HELP@

**Output**

@REPORT_HELP@

@RANKINGS_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
