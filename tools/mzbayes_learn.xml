<tool id="mzbayes_learn" name="mzbayes learn" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>add what your laboratory has confirmed to a database</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="learn"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link($confirmed, $features, @OWN_DATABASE@)
        mzbayes learn
            '$place($confirmed)'
            $files('--features', $features)
            @DATABASE@
            --output out/database.sqlite
            --summary out/summary.tsv
            --log out/run.json
            @LEARN_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <param name="confirmed" type="data" format="@ANY_TABLE@" label="Confirmed identities or standards" help="The rows of the annotations that you trust, a table of identities, or a list of standards."/>
        <expand macro="features" optional="true" help="The compounds' times and ion forms are looked up in them."/>
        <expand macro="database" help="The database to start from. It is not changed."/>
        <expand macro="learn_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="table" name="summary" title="What was learned"/>
        <expand macro="file" name="library" format="sqlite" file="database.sqlite" title="Laboratory library"/>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="confirmed" value="confirmed.tsv"/>
            <param name="features" value="stage_features.tsv"/>
            <expand macro="test_database"/>
            <output name="summary" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tBetaine\tlearned\tbet\t94\.8\t.*\[M\+Na\]\+"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <param name="confirmed" value="samples.tsv"/>
            <expand macro="test_database"/>
            <expand macro="fails_with" text="samples.tsv names no compound"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Makes a new database that knows your laboratory's retention times, the ion forms that it sees, and which
compounds it has confirmed. Learning the same run twice does not count it twice.

**Input**

Confirmed features, or standards with their times:

==== =========
id   name
==== =========
P014 Betaine
P021 L-Leucine
==== =========

**Output**

A database to choose in later analyses with the same method, under *Compound database*, *From my history*. A
table says what became of each row:

======= ======= ==== ================
listed  outcome rt   adducts_positive
======= ======= ==== ================
Betaine learned 94.8 [M+H]+;[M+Na]+
======= ======= ==== ================
    ]]></help>
    <expand macro="citations"/>
</tool>
