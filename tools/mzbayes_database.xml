<tool id="mzbayes_database" name="mzbayes database" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>build a compound database from your own files</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="database"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($sources)
        mzbayes database
            $files('', $sources)
            --output out/database.sqlite
            --log out/run.json
            @DATABASE_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <param name="sources" type="data" format="data" optional="true" multiple="true" label="Compound, reaction and pathway files" help="Recognised by content. Where several hold the same compound, the first gives its id and name."/>
        <expand macro="database_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="file" name="database" format="sqlite" file="database.sqlite" title="Compound database"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="sources" value="compounds.tsv"/>
            <output name="database" ftype="sqlite">
                <assert_contents>
                    <has_text text="DHMQDGOQFOQNFH-UHFFFAOYSA-N"/>
                </assert_contents>
            </output>
            <assert_stdout>
                <has_text text="40 compounds, 32 reactions, 10 pathways"/>
            </assert_stdout>
        </test>
        <test expect_failure="true">
            <param name="sources" value="samples.tsv"/>
            <expand macro="fails_with" text="samples.tsv is not in a format that can be imported"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Merges compound, reaction and pathway files into one database for the other mzbayes tools. You need it only to
go beyond the built-in database, for example with sources that your laboratory licenses.

**Input**

KEGG flat files and KGML, MetaCyc and BioCyc, SBML, HMDB XML, SDF, ChEBI OBO, Reactome, GMT, ModelSEED,
PubChemLite, ipaPy2's tables, earlier mzbayes databases, or a plain table:

=== ======== ======= ========= ======================
id  name     formula reactions pathways
=== ======== ======= ========= ======================
gly Glycine  C2H5NO2 RX11;RX12 Glutathione metabolism
ser L-Serine C3H7NO3 RX11
=== ======== ======= ========= ======================

**Output**

One SQLite file. In another tool, set *Compound database* to *From my history* and select it. The log says
what was read, and what was skipped and why, as in "40 compounds, 32 reactions, 10 pathways".
    ]]></help>
    <expand macro="citations"/>
</tool>
