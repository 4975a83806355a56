<tool id="mzbayes_network" name="mzbayes network" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>draw the annotations as a network for Cytoscape</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="network"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($rankings, $pathways, $statistics, $changes, $spectral_scores, $correlations, @OWN_DATABASE@)
        mzbayes network
            '$place($rankings)'
            $files('--pathways', $pathways)
            $files('--statistics', $statistics)
            $files('--changes', $changes)
            $files('--spectral-scores', $spectral_scores)
            $files('--correlations', $correlations)
            @DATABASE@
            --out-dir out
            --log out/run.json
            @NETWORK_OPTIONS@
        @FINISH@
        @ZIP_CX2@
    ]]></command>
    <inputs>
        <expand macro="rankings"/>
        <expand macro="pathways_and_statistics"/>
        <param argument="--correlations" type="data" format="tabular" optional="true" label="Correlations" help="From 'mzbayes correlate'."/>
        <expand macro="database"/>
        <expand macro="network_formats"/>
        <expand macro="network_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="group_networks" wanted="correlations"/>
        <expand macro="network_files"/>
    </outputs>
    <tests>
        <test expect_num_outputs="10">
            <param name="rankings" value="stage_rankings.tsv"/>
            <expand macro="test_database"/>
            <param name="formats" value="xgmml,zip,cx2,graphml,sif"/>
            <output name="network_cyjs" ftype="cytoscapejson">
                <assert_contents>
                    <has_text text="Glycine \u2194 L-Serine"/>
                </assert_contents>
            </output>
            <output name="network_xgmml" ftype="xgmml">
                <assert_contents>
                    <has_text text="Glycine ↔ L-Serine"/>
                </assert_contents>
            </output>
            <output name="network_cx2" ftype="json">
                <assert_contents>
                    <has_text text="Glycine \u2194 L-Serine"/>
                </assert_contents>
            </output>
            <output name="network_cx2_zip" ftype="zip">
                <assert_contents>
                    <has_archive_member path="network\.cx2">
                        <has_text text="CXVersion"/>
                    </has_archive_member>
                </assert_contents>
            </output>
            <output name="network_graphml" ftype="xml">
                <assert_contents>
                    <has_text text="Glycine ↔ L-Serine"/>
                </assert_contents>
            </output>
            <output name="network_sif" ftype="sif">
                <assert_contents>
                    <has_text_matching expression="P001\treaction\tP008\n"/>
                </assert_contents>
            </output>
            <output name="network_edges" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP001\tP008\t.*\treaction\t0\.9[6-8].*\tRX11\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="rankings" value="table.tsv"/>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="table.tsv is not a table of rankings"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Makes a network whose nodes are features. Two are joined where a candidate of one can react to a candidate of
the other, where they are ions of one compound, or where they correlate.

**Input**

Rankings, and the database that they were made with:

========== ==== =========== ====== ===========
feature_id rank compound_id adduct probability
========== ==== =========== ====== ===========
P001       1    gly         [M+H]+ 0.99
P001       2    unknown            0.01
========== ==== =========== ====== ===========

**Output**

The network, laid out and styled. Download the XGMML file, and in Cytoscape choose *File, Import, Network from
File*. Each edge has its probability and its reactions:

====== ====== =========== =========== =================
source target interaction probability compounds
====== ====== =========== =========== =================
P001   P008   reaction    0.97        Glycine, L-Serine
====== ====== =========== =========== =================
    ]]></help>
    <expand macro="citations"/>
</tool>
