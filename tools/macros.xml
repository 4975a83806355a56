<macros>
    <import>options.xml</import>

    <token name="@TOOL_VERSION@">0.1.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">26.0</token>

    <!-- Readers go by content, so a user's file is taken whatever Galaxy made of it. -->
    <token name="@ANY_TABLE@">tabular,tsv,csv,txt,xlsx,binary</token>
    <token name="@ANY_EXPORT@">tabular,tsv,csv,txt,xlsx,mztab,mztab2,xml,binary</token>

    <xml name="suite" tokens="stage">
        <edam_topics>
            <edam_topic>topic_3172</edam_topic>
        </edam_topics>
        <xrefs>
            <xref type="bio.tools">mzbayes</xref>
        </xrefs>
        <requirements>
            <requirement type="package" version="@TOOL_VERSION@">mzbayes</requirement>
            <container type="docker">mzbayes/@STAGE@:@TOOL_VERSION@</container>
        </requirements>
        <version_command><![CDATA[mzbayes --version]]></version_command>
    </xml>

    <xml name="citations">
        <citations>
            <citation type="doi">10.1021/acs.analchem.9b02354</citation>
            <citation type="doi">10.1093/bioinformatics/btu019</citation>
            <citation type="doi">10.3390/metabo10050183</citation>
        </citations>
    </xml>

    <!-- Command lines -->

    <token name="@START@"><![CDATA[
        #import os.path
        #import re
        #import shlex

        ## A dataset is linked under its name in the history, so that a message names a file the user knows.
        #def place($dataset)
            #set $name = re.sub(r'[^\w.+-]+', '_', str($dataset.element_identifier))[:60].strip('.')
            #return 'inputs/%s/%s' % (os.path.basename(str($dataset)), $name or 'dataset')
        #end def
        ## A workflow's skipped step leaves an expression.json in place of its output.
        #def datasets($given)
            #set $listed = $given if isinstance($given, list) else [$given]
            #return [dataset for dataset in $listed if dataset and dataset.ext != 'expression.json']
        #end def
        #def link(*fields)
            #for $field in $fields
                #for $dataset in $datasets($field)
                    mkdir -p '${os.path.dirname($place($dataset))}' && ln -sf '$dataset' '$place($dataset)' &&
                #end for
            #end for
        #end def
        #def files($flag, $given)
            #return ' '.join(["%s '%s'" % (flag, $place(dataset)) for dataset in $datasets($given)])
        #end def

        ## Text is quoted and not filtered, so that a name keeps its quotes and Greek letters.
        #def option($flag, $field)
            #return '' if $field.value in (None, '') else '%s %s' % ($flag, shlex.quote(str($field)))
        #end def
        #def entries($flag, $repeat)
            #return ' '.join([$option(flag, block['entry']) for block in $repeat])
        #end def
        #def choices($flag, $field)
            #return ' '.join(['%s %s' % (flag, shlex.quote(choice)) for choice in $field.value or []])
        #end def

        mkdir out &&
    ]]></token>
    <token name="@OWN_DATABASE@">$reference.database if $reference.origin == 'history' else None</token>
    <token name="@DATABASE@"><![CDATA[
        #if $reference.origin == 'history'
            $files('--database', $reference.database)
        #elif $reference.origin == 'server'
            --database '$reference.installed.fields.path'
        #end if
    ]]></token>
    <!-- Cytoscape goes by a file's extension. Galaxy names a download after its datatype, and has none for CX2. -->
    <token name="@ZIP_CX2@"><![CDATA[
        #if 'zip' in str($formats)
            && python -m zipfile -c out/network.cx2.zip \$(find out -name '*.cx2' | sort)
        #end if
    ]]></token>
    <!-- This follows the stage's last word. What the stage printed is printed again, the warnings first. -->
    <token name="@FINISH@"><![CDATA[
        > /dev/null
        && python -m mzbayes.files.history_text out/run.json
        && python -m mzbayes.files.column_names out > galaxy.json
    ]]></token>

    <!-- Inputs -->

    <xml name="one_line_of_text">
        <validator type="regex" message="Give one line of text.">[^\x00-\x1f\x7f]*\Z</validator>
        <sanitizer sanitize="false"/>
    </xml>

    <xml name="database" token_help="Choose the same database at every step of an analysis.">
        <conditional name="reference">
            <param name="origin" type="select" label="Compound database" help="@HELP@">
                <option value="builtin" selected="true">Built-in</option>
                <option value="history">From my history</option>
                <option value="server">Installed on this server</option>
            </param>
            <when value="builtin"/>
            <when value="history">
                <param argument="--database" type="data" format="sqlite,@ANY_TABLE@" optional="true" label="Database or compound table" help="From 'mzbayes database' or 'mzbayes learn', or a table with the columns id, name and formula. With none selected, the built-in database is used."/>
            </when>
            <when value="server">
                <param name="installed" type="select" label="Installed database" help="Your Galaxy's administrator maintains this list.">
                    <options from_data_table="mzbayes_databases">
                        <validator type="no_options" message="This server has no mzbayes database installed. Use the built-in one, or your own."/>
                    </options>
                </param>
            </when>
        </conditional>
    </xml>

    <xml name="table_inputs">
        <param name="table" type="data" format="@ANY_EXPORT@" label="Feature table" help="As your software exported it. From W4M or XCMS, this is the variableMetadata."/>
        <expand macro="intensities"/>
        <expand macro="samples"/>
    </xml>
    <xml name="second_polarity">
        <section name="second" title="The same samples in the other polarity" expanded="false">
            <param argument="--second-table" type="data" format="@ANY_EXPORT@" optional="true" label="Feature table of the other polarity" help="The polarity chosen above is that of the first table."/>
            <param argument="--second-intensities" type="data" format="@ANY_TABLE@" optional="true" label="Its intensities, if they are a table of their own"/>
            <param argument="--second-samples" type="data" format="@ANY_TABLE@" optional="true" label="Its sample sheet, if it differs from the first"/>
        </section>
    </xml>
    <token name="@TABLES@">$table, $intensities, $samples, $second.second_table, $second.second_intensities, $second.second_samples</token>
    <token name="@TABLE_ARGUMENTS@"><![CDATA[
        '$place($table)'
        $files('--intensities', $intensities)
        $files('--samples', $samples)
        $files('--second-table', $second.second_table)
        $files('--second-intensities', $second.second_intensities)
        $files('--second-samples', $second.second_samples)
    ]]></token>

    <xml name="intensities">
        <param argument="--intensities" type="data" format="@ANY_TABLE@" optional="true" label="Intensities, if they are a table of their own" help="From W4M or XCMS, this is the dataMatrix."/>
    </xml>
    <xml name="samples">
        <param argument="--samples" type="data" format="@ANY_TABLE@" optional="true" label="Sample sheet" help="One row per sample, with its group, such as W4M's sampleMetadata."/>
    </xml>
    <xml name="parameters">
        <param argument="--parameters" type="data" format="txt,toml,json" optional="true" label="Parameters of the joint model" help="Values to use in place of the model's own, as TOML or JSON, or the log of a run to repeat. Choose the same file at every step of an analysis."/>
    </xml>
    <xml name="known_times">
        <param argument="--standards" type="data" format="@ANY_TABLE@" optional="true" label="Retention times of standards" help="Measured with the same method: a column that names each compound, and a column rt."/>
        <param argument="--predicted-times" type="data" format="@ANY_TABLE@" optional="true" label="Retention times that another program predicted" help="A column that names each compound, rt, and optionally sd."/>
        <param argument="--descriptors" type="data" format="@ANY_TABLE@" optional="true" label="Your own molecular descriptors" help="One row per compound, with columns of numbers to predict retention from."/>
    </xml>
    <xml name="ms2" tokens="optional">
        <param argument="--spectra" type="data" format="mgf,msp,@ANY_TABLE@" optional="@OPTIONAL@" label="Measured MS2 spectra" help="MGF, MSP, or ipaPy2's table."/>
        <param argument="--library" type="data" format="msp,mgf,@ANY_TABLE@" optional="true" multiple="true" label="Spectral libraries" help="MSP, MGF, or MassBank records. With none, spectra are judged by the candidates' formulas and structures."/>
    </xml>

    <xml name="candidates">
        <param name="candidates" type="data" format="tabular" label="Candidates" help="From 'mzbayes match'."/>
    </xml>
    <xml name="features" token_optional="false" token_help="">
        <param argument="--features" type="data" format="tabular" optional="@OPTIONAL@" label="Features" help="From 'mzbayes features'. @HELP@"/>
    </xml>
    <xml name="rankings">
        <param name="rankings" type="data" format="tabular" label="Rankings" help="From 'mzbayes rank' or 'mzbayes annotate'."/>
    </xml>
    <xml name="first_pass" token_argument="--first-pass" token_learns="The joint model learns from their confident annotations.">
        <param argument="@ARGUMENT@" type="data" format="tabular" optional="true" label="Rankings of a first pass" help="From 'mzbayes rank', on the same features. @LEARNS@"/>
    </xml>
    <xml name="pathways_and_statistics">
        <param argument="--pathways" type="data" format="tabular" optional="true" label="Pathways" help="From 'mzbayes pathways'."/>
        <param argument="--statistics" type="data" format="tabular" optional="true" label="Group statistics" help="The feature changes of 'mzbayes changes', or from 'mzbayes correlate' with a sample sheet."/>
        <param argument="--changes" type="data" format="tabular" optional="true" label="Pathway changes" help="From 'mzbayes changes'."/>
        <param argument="--spectral-scores" type="data" format="tabular" optional="true" label="Spectral scores" help="From 'mzbayes spectra'."/>
    </xml>
    <xml name="network_formats">
        <param name="formats" type="select" optional="true" multiple="true" display="checkboxes" label="Further formats of the network" help="Cytoscape.js JSON is always given. XGMML opens in Cytoscape as downloaded, and CX2 once unzipped; both are styled.">
            <option value="xgmml" selected="true">XGMML</option>
            <option value="zip">CX2, zipped, for Cytoscape and Cytoscape Web</option>
            <option value="cx2">CX2 as JSON, for other programs</option>
            <option value="graphml">GraphML</option>
            <option value="sif">SIF, with tables of nodes and edges, and a style</option>
        </param>
    </xml>

    <!-- Outputs -->

    <xml name="file" tokens="name,format,file,title">
        <data name="@NAME@" format="@FORMAT@" from_work_dir="out/@FILE@" label="@TITLE@ (${tool.name} on ${on_string})">
            <yield/>
        </data>
    </xml>
    <xml name="table" tokens="name,title">
        <data name="@NAME@" format="tabular" from_work_dir="out/@NAME@.tsv" label="@TITLE@ (${tool.name} on ${on_string})">
            <yield/>
        </data>
    </xml>
    <xml name="log">
        <expand macro="file" name="log" format="json" file="run.json" title="Log"/>
    </xml>
    <xml name="group_networks" tokens="wanted">
        <collection name="group_networks" type="list" label="Network of each group, and their differences, Cytoscape.js JSON (${tool.name} on ${on_string})">
            <discover_datasets pattern="(?P&lt;designation&gt;.+)\.cyjs" directory="out/groups" format="cytoscapejson"/>
            <filter>@WANTED@</filter>
        </collection>
        <collection name="group_networks_xgmml" type="list" label="Network of each group, and their differences, XGMML (${tool.name} on ${on_string})">
            <discover_datasets pattern="(?P&lt;designation&gt;.+)\.xgmml" directory="out/groups" format="xgmml"/>
            <filter>@WANTED@ and 'xgmml' in (formats or [])</filter>
        </collection>
    </xml>
    <xml name="network_files" token_wanted="True">
        <expand macro="file" name="network_cyjs" format="cytoscapejson" file="network.cyjs" title="Network, Cytoscape.js JSON">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="network_file" output="network_xgmml" kind="xgmml" suffix="xgmml" choice="xgmml" caption="Network, XGMML" also="@WANTED@"/>
        <expand macro="network_file" output="network_cx2" kind="json" suffix="cx2" choice="cx2" caption="Network, CX2 as JSON, not for Cytoscape" also="@WANTED@"/>
        <expand macro="network_file" output="network_cx2_zip" kind="zip" suffix="cx2.zip" choice="zip" caption="Networks, CX2, zipped" also="@WANTED@"/>
        <expand macro="network_file" output="network_graphml" kind="xml" suffix="graphml" choice="graphml" caption="Network, GraphML" also="@WANTED@"/>
        <expand macro="network_file" output="network_sif" kind="sif" suffix="sif" choice="sif" caption="Network, SIF" also="@WANTED@"/>
        <expand macro="network_file" output="network_nodes" kind="tabular" suffix="nodes.tsv" choice="sif" caption="Network nodes" also="@WANTED@"/>
        <expand macro="network_file" output="network_edges" kind="tabular" suffix="edges.tsv" choice="sif" caption="Network edges" also="@WANTED@"/>
        <expand macro="network_file" output="network_style" kind="xml" suffix="style.xml" choice="sif" caption="Network style" also="@WANTED@"/>
    </xml>
    <xml name="network_file" tokens="output,kind,suffix,choice,caption,also">
        <expand macro="file" name="@OUTPUT@" format="@KIND@" file="network.@SUFFIX@" title="@CAPTION@">
            <filter>@ALSO@ and '@CHOICE@' in (formats or [])</filter>
        </expand>
    </xml>
    <xml name="report_exports" token_wanted="True">
        <collection name="figures" type="list" label="Figures, PNG (${tool.name} on ${on_string})">
            <discover_datasets pattern="(?P&lt;designation&gt;.+)\.png" directory="out/figures" format="png"/>
            <filter>@WANTED@</filter>
        </collection>
        <expand macro="file" name="figures_pdf" format="pdf" file="figures.pdf" title="Figures, PDF">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="table" name="metabolites_variableMetadata" title="Metabolites for W4M, variableMetadata">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="table" name="metabolites_sampleMetadata" title="Metabolites for W4M, sampleMetadata">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="table" name="metabolites_dataMatrix" title="Metabolites for W4M, dataMatrix">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="file" name="metabolites_metaboanalyst" format="csv" file="metabolites_metaboanalyst.csv" title="Metabolites for MetaboAnalyst">
            <filter>@WANTED@</filter>
        </expand>
    </xml>
    <!-- A history shows the last output at its top. -->
    <xml name="report_files" token_wanted="True">
        <expand macro="table" name="standards_to_run" title="Standards to run">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="file" name="methods" format="txt" file="methods.txt" title="Methods">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="file" name="workbook" format="xlsx" file="results.xlsx" title="Workbook">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="file" name="report" format="html" file="report.html" title="Report">
            <filter>@WANTED@</filter>
        </expand>
        <expand macro="table" name="metabolites" title="Metabolites">
            <filter>@WANTED@</filter>
        </expand>
    </xml>

    <!-- Tests -->

    <xml name="test_database" token_file="compounds.tsv">
        <conditional name="reference">
            <param name="origin" value="history"/>
            <param name="database" value="@FILE@"/>
        </conditional>
    </xml>
    <xml name="fails_with" tokens="text">
        <assert_stderr>
            <has_text text="@TEXT@"/>
            <has_line_matching expression="Error: .*" n="1"/>
            <not_has_text text="Traceback"/>
        </assert_stderr>
    </xml>

    <!-- Help -->

    <token name="@TABLE_HELP@"><![CDATA[
Give the table as your software wrote it: W4M, XCMS, CAMERA, MZmine, MS-DIAL, OpenMS, asari, El-MAVEN,
Progenesis, Compound Discoverer, MetaboScape, mzTab-M, MetaboLights and others are recognised by content. A
plain table needs a column of m/z values; times and intensities make the result much better.

==== ========= ===== ========= =========
id   mz        rt    control_1 treated_1
==== ========= ===== ========= =========
P001 76.03916  47.9  6951228   16122737
P002 77.04270  47.6  154455    386832
==== ========= ===== ========= =========

Click a finished dataset's name: its text begins with any warning, or else with what the file was taken to be.
The whole of it is under *Dataset Details*, as *Tool Standard Output*.
    ]]></token>
    <token name="@RANKINGS_HELP@"><![CDATA[
**Annotations** has one row per feature: its best candidate, the runner-up, a q-value, the identification
level and the evidence in words. Its *credible_set* names the fewest structures that hold 90% of the probability,
and *to_separate* says what would tell them apart. **Rankings** has the candidates, in a large table without the most improbable.
A feature whose *converged* is 0 needs more sweeps. Each feature has a row *unknown*, and its
probabilities add up to 1:

========== ==== =========== ============ ====== ===========
feature_id rank compound_id name         adduct probability
========== ==== =========== ============ ====== ===========
P021       1    ile         L-Isoleucine [M+H]+ 0.47
P021       2    leu         L-Leucine    [M+H]+ 0.47
P021       3    unknown                         0.06
========== ==== =========== ============ ====== ===========

Here the formula is nearly certain, and the isomer is not. Standards or MS2 spectra can tell them apart.
    ]]></token>
    <token name="@REPORT_HELP@"><![CDATA[
Start with **Metabolites**: one row per molecule and time, with its name, probabilities, other ions and
intensities. It also comes in the forms that MetaboAnalyst and W4M's statistics read unedited, and in an Excel
**Workbook** with a key to the columns. **Methods** is a paragraph for a paper, and **Standards to run** lists
those that would settle the most. The **Report** shows it all on one page.

If Galaxy shows the report as source code or without its tables, download it, unzip it and open it in your
browser. It needs no network. Your administrator can allow it to be shown within Galaxy.
    ]]></token>
    <token name="@STAGE_HELP@"><![CDATA[
This is one step of the chain *features, match, priors, connect, sample, rank*. To annotate a table in one
go, use **mzbayes annotate** or the workflow **Annotate LC-MS features**.
    ]]></token>
</macros>
