<tool id="mzbayes_rank" name="mzbayes rank" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>rank candidates and give each feature's best annotation</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="suite" stage="rank"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        $link([job['posterior'] for job in $posteriors], [block['entry'] for block in $logs], $exports.variable_metadata, $exports.features, $exports.samples)
        mzbayes rank
            $files('', [job['posterior'] for job in $posteriors])
            $files('--logs', [block['entry'] for block in $logs])
            $exports.mztab
            $files('--variable-metadata', $exports.variable_metadata)
            $files('--features', $exports.features)
            $files('--samples', $exports.samples)
            --out-dir out
            @RANK_OPTIONS@
        @FINISH@
    ]]></command>
    <inputs>
        <repeat name="posteriors" title="Posterior" min="1" help="Add more to pool chains that ran as separate jobs.">
            <param name="posterior" type="data" format="tabular" label="Posterior" help="From 'mzbayes sample'."/>
        </repeat>
        <repeat name="logs" title="Log of an earlier step" min="0" help="Its settings, estimates and warnings are carried into this step's log.">
            <param name="entry" argument="--logs" type="data" format="json" label="Log"/>
        </repeat>
        <section name="exports" title="Exports for other tools" expanded="false">
            <param argument="--mztab" type="boolean" truevalue="--mztab" falsevalue="" checked="false" label="Write mzTab-M"/>
            <param argument="--variable-metadata" type="data" format="@ANY_TABLE@" optional="true" label="W4M variableMetadata" help="The table that was annotated. You get it back with the annotations added."/>
            <expand macro="features" optional="true" help="They give the exports their intensities."/>
            <expand macro="samples"/>
        </section>
        <expand macro="rank_options"/>
    </inputs>
    <outputs>
        <expand macro="log"/>
        <expand macro="file" name="annotations_mztab" format="mztab2" file="annotations.mztab" title="mzTab-M">
            <filter>exports['mztab']</filter>
        </expand>
        <expand macro="table" name="variableMetadata" title="variableMetadata">
            <filter>exports['variable_metadata']</filter>
        </expand>
        <expand macro="table" name="rankings" title="Rankings"/>
        <expand macro="table" name="annotations" title="Annotations"/>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <repeat name="posteriors">
                <param name="posterior" value="stage_posterior.tsv"/>
            </repeat>
            <section name="exports">
                <param name="mztab" value="true"/>
                <param name="features" value="stage_features.tsv"/>
            </section>
            <output name="annotations_mztab" ftype="mztab2">
                <assert_contents>
                    <has_text_matching expression="\nSML\t.*\tGlycine\t"/>
                </assert_contents>
            </output>
            <output name="rankings" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP001\t76\.03916\t47\.9\t1\tgly\t.*\t0\.8467\d*\t0\.9(8[5-9]|9[0-4])"/>
                    <has_text_matching expression="\nP001\t76\.03916\t47\.9\t2\tunknown\t"/>
                </assert_contents>
            </output>
            <output name="annotations" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\nP014\t118\.08653\t94\.8\tbet\tBetaine\t.*\t0\.7\d*\t.*\tval\tL-Valine[^\t]*\t0\.2"/>
                    <has_text_matching expression="\nP014\t.*\tBetaine \(0\.\d+\); L-Valine \(0\.\d+\)\tbet;val\t2\t.*a standard of Betaine or L-Valine"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true">
            <repeat name="posteriors">
                <param name="posterior" value="stage_priors.tsv"/>
            </repeat>
            <expand macro="fails_with" text="stage_priors.tsv is not a posterior"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Ranks each feature's candidates, and says why the best is best. Several posteriors of the same problem are
pooled. It can also add the annotations to your W4M variableMetadata, and write mzTab-M. For one row per
metabolite, give its results to **mzbayes report**.

**Input**

One or more outputs of **mzbayes sample**:

========== =========== ===========
feature_id compound_id probability
========== =========== ===========
P021       leu         0.47
P021       ile         0.47
========== =========== ===========

**Output**

@RANKINGS_HELP@

@STAGE_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
