<tool id="mzbayes_fit" name="mzbayes fit" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>fit the model to your laboratory's confirmed identities</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="fit"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link([block['features'] for block in $tables], [block['identities'] for block in $tables], @OWN_DATABASE@)
        mzbayes fit
            $files('--features', [block['features'] for block in $tables])
            $files('--identities', [block['identities'] for block in $tables])
            @DATABASE@
            --out-dir out
            @FIT_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <repeat name="tables" title="Table with confirmed identities" min="1" help="Add one for each study or polarity. Together they need compounds of 20 formulas or more.">
            <param argument="--features" type="data" format="@ANY_EXPORT@" label="Feature table" help="The whole table, from 'mzbayes features' or as your software exported it. Take W4M's tables through 'mzbayes features' first."/>
            <param argument="--identities" type="data" format="@ANY_TABLE@" label="Its confirmed identities" help="A column id with the feature's id, and one of compound_id, kegg, inchikey or name."/>
        </repeat>
        <expand macro="database" help="Choose the one that you will annotate with. It must not have learned from these identities."/>
        <expand macro="fit_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="changes" title="What changed"/>
        <expand macro="table" name="cross_validation" title="Accuracy before and after"/>
        <expand macro="file" name="parameters" format="toml" file="parameters.toml" title="Fitted parameters"/>
    </outputs>
    <tests>
        <!-- 115 and 101 identities, and 15% of 127 and of 113 features as decoys. -->
        <test expect_num_outputs="4">
            <repeat name="tables">
                <param name="features" value="stage_features.tsv"/>
                <param name="identities" value="identities.tsv"/>
            </repeat>
            <repeat name="tables">
                <param name="features" value="stage_features_negative.tsv"/>
                <param name="identities" value="identities_negative.tsv"/>
            </repeat>
            <expand macro="test_database"/>
            <param name="ppm" value="5"/>
            <section name="advanced">
                <param name="folds" value="3"/>
            </section>
            <output name="cross_validation" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nbefore\t216\t(1|0\.[6-9]\d*)\t.*\t35\t\d\n"/>
                    <has_text_matching expression="\nafter\t216\t(1|0\.[6-9]\d*)\t.*\t35\t\d\n"/>
                </assert_contents>
            </output>
            <output name="changes" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\ncommonness\.obscure\t-\d[\d.]*\t-\d[\d.]*\t-?[0-2]"/>
                </assert_contents>
            </output>
            <output name="parameters" ftype="toml">
                <assert_contents>
                    <has_text_matching expression="\n\[commonness\]\nobscure = -\d"/>
                </assert_contents>
            </output>
            <output name="log" ftype="json">
                <assert_contents>
                    <has_text_matching expression="&quot;folds&quot;: 3,"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <repeat name="tables">
                <param name="features" value="stage_features.tsv"/>
                <param name="identities" value="confirmed.tsv"/>
            </repeat>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="2 formulas, and a fit needs 20"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Adjusts the joint model to your instrument and samples, from features that you have identified: for example, how
much to favour well-known compounds, and how much a missing isotope peak counts. The values stay near the defaults
unless your identities give good reason to move them. It reruns the model about 40 times for each table, so it takes
much longer than an annotation.

It does not remember your compounds or their retention times. For that, use **mzbayes learn**.

**Input**

One or more whole feature tables of real samples, with the unidentified features left in. With each, the identities
that you confirmed by standards or MS2:

==== ========= ======
id   name      kegg
==== ========= ======
P001 Glycine   C00037
P003 L-Alanine C00041
==== ========= ======

Together they must name compounds of at least 20 formulas. Do not give annotations that nobody checked: the model
would only learn its own opinions. Organism, kind of sample and mass accuracy apply to every table. To mix
polarities, take each table through **mzbayes features** first.

**Output**

Read **Accuracy before and after** first. Each identity is scored by a fit that did not see it. For example:

========== ====== ==== ========= ====== ============
parameters labels top1 log_score decoys decoys_named
========== ====== ==== ========= ====== ============
before     115    0.78 -0.62     300    9
after      115    0.82 -0.51     300    7
========== ====== ==== ========= ====== ============

*top1* is the share of compounds whose right structure comes first. *log_score* is nearer to 0 when the right
answers get more probability. *decoys* are invented features, so the fewer that are named, the better. If *after* is
no better than *before*, keep the defaults. Click a finished dataset's name to read any warnings.

Choose **Fitted parameters** under *Parameters of the joint model* in **mzbayes annotate**, for later studies with the
same method. **What changed** has each parameter's default and fitted value, with the largest change first.
    ]]></help>
    <expand macro="citations"/>
</tool>
