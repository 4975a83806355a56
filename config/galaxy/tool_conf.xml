<toolbox tool_path="/opt/mzbayes/tools">
    <section id="mzbayes" name="mzbayes">
        <label id="mzbayes_start" text="Start here"/>
        <tool file="mzbayes_annotate.xml"/>
        <label id="mzbayes_own" text="Your own compounds"/>
        <tool file="mzbayes_database.xml"/>
        <tool file="mzbayes_learn.xml"/>
        <tool file="mzbayes_fit.xml"/>
        <label id="mzbayes_steps" text="Annotate step by step"/>
        <tool file="mzbayes_features.xml"/>
        <tool file="mzbayes_match.xml"/>
        <tool file="mzbayes_retention.xml"/>
        <tool file="mzbayes_spectra.xml"/>
        <tool file="mzbayes_priors.xml"/>
        <tool file="mzbayes_connect.xml"/>
        <tool file="mzbayes_sample.xml"/>
        <tool file="mzbayes_rank.xml"/>
        <label id="mzbayes_results" text="From the rankings"/>
        <tool file="mzbayes_changes.xml"/>
        <tool file="mzbayes_pathways.xml"/>
        <tool file="mzbayes_correlate.xml"/>
        <tool file="mzbayes_network.xml"/>
        <tool file="mzbayes_report.xml"/>
        <label id="mzbayes_accuracy" text="Check the accuracy"/>
        <tool file="mzbayes_simulate.xml"/>
        <tool file="mzbayes_evaluate.xml"/>
    </section>
</toolbox>
