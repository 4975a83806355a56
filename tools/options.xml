<macros>
    <!-- Written by `make forms` from lib/mzbayes/settings. Edit those, not this file. -->
    <xml name="features_polarity_field">
        <param argument="--polarity" type="select" optional="true" label="Polarity" help="Ionisation mode. Needed unless the table states it.">
            <option value="positive">positive</option>
            <option value="negative">negative</option>
        </param>
    </xml>
    <xml name="features_rt_unit_field">
        <param argument="--rt-unit" type="select" optional="true" label="Unit of retention times" help="The unit of the table's times. If left empty: what the file states, or else what their range suggests.">
            <option value="seconds">seconds</option>
            <option value="minutes">minutes</option>
        </param>
    </xml>
    <xml name="features_masses_field">
        <param argument="--masses" type="select" optional="true" label="Kind of masses" help="Whether the table holds the m/z of ions or neutral masses. If left empty: what its header says.">
            <option value="mz">mz</option>
            <option value="neutral">neutral</option>
        </param>
    </xml>
    <xml name="features_intensity_scale_field">
        <param argument="--intensity-scale" type="select" optional="true" label="Scale of intensities" help="How intensities were transformed; logarithms are converted back. If left empty: judged from their range.">
            <option value="linear">linear</option>
            <option value="log2">log2</option>
            <option value="ln">ln</option>
            <option value="log10">log10</option>
        </param>
    </xml>
    <xml name="features_id_column_field">
        <param argument="--id-column" type="text" value="" optional="true" label="Column of identifiers" help="Name or number of the column of feature identifiers.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="features_mz_column_field">
        <param argument="--mz-column" type="text" value="" optional="true" label="Column of m/z values" help="Name or number of the column of m/z values or neutral masses.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="features_rt_column_field">
        <param argument="--rt-column" type="text" value="" optional="true" label="Column of retention times" help="Name or number of the column of retention times.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="features_group_column_field">
        <param argument="--group-column" type="text" value="" optional="true" label="Column of co-elution labels" help="Name or number of a column that labels co-eluting features.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="features_sample_columns_field">
        <param argument="--sample-columns" type="text" value="" optional="true" label="Columns of intensities" help="The columns that hold samples' intensities. Names, numbers, ranges such as 5:20 or patterns such as QC*, separated by commas.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="features_ignore_columns_field">
        <param argument="--ignore-columns" type="text" value="" optional="true" label="Columns to ignore" help="Columns to leave out. Names, numbers, ranges such as 5:20 or patterns such as QC*, separated by commas.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="features_group_window_field">
        <param argument="--group-window" type="float" min="0" max="600" value="3" optional="false" label="Co-elution group: time window (seconds)" help="Features join a group when they lie within this many seconds of its most intense feature."/>
    </xml>
    <xml name="features_group_correlation_field">
        <param argument="--group-correlation" type="float" min="-1" max="1" value="0.8" optional="false" label="Co-elution group: least correlation" help="From five samples up, features must also correlate this well with the group's most intense one."/>
    </xml>
    <xml name="features_options">
        <expand macro="features_polarity_field"/>
        <expand macro="features_rt_unit_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="features_masses_field"/>
            <expand macro="features_intensity_scale_field"/>
            <expand macro="features_id_column_field"/>
            <expand macro="features_mz_column_field"/>
            <expand macro="features_rt_column_field"/>
            <expand macro="features_group_column_field"/>
            <expand macro="features_sample_columns_field"/>
            <expand macro="features_ignore_columns_field"/>
            <expand macro="features_group_window_field"/>
            <expand macro="features_group_correlation_field"/>
        </section>
    </xml>
    <token name="@FEATURES_OPTIONS@">
        $option('--polarity', $polarity)
        $option('--rt-unit', $rt_unit)
        $option('--masses', $advanced.masses)
        $option('--intensity-scale', $advanced.intensity_scale)
        $option('--id-column', $advanced.id_column)
        $option('--mz-column', $advanced.mz_column)
        $option('--rt-column', $advanced.rt_column)
        $option('--group-column', $advanced.group_column)
        $option('--sample-columns', $advanced.sample_columns)
        $option('--ignore-columns', $advanced.ignore_columns)
        $option('--group-window', $advanced.group_window)
        $option('--group-correlation', $advanced.group_correlation)
    </token>
    <xml name="database_builtin_field">
        <param argument="--builtin" type="boolean" truevalue="--builtin" falsevalue="--no-builtin" checked="false" label="Add the built-in database" help="Merge the files with the built-in compounds, reactions and pathways."/>
    </xml>
    <xml name="database_organism_field">
        <param argument="--organism" type="text" value="any" optional="false" label="Keep only this organism" help="Keep only the compounds and pathways of one organism: human, mouse, yeast, ecoli, plant, or a name in your files. 'any' keeps everything.">
            <option value="any">any</option>
            <option value="human">human</option>
            <option value="mouse">mouse</option>
            <option value="yeast">yeast</option>
            <option value="ecoli">ecoli</option>
            <option value="plant">plant</option>
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="database_numeric_ids_field">
        <param argument="--numeric-ids" type="select" optional="false" label="Bare numbers in pathway and reaction files" help="What a member such as 16015 is in a GMT file, pathway table or reaction table: the id of one of your compounds, a ChEBI number or a PubChem CID.">
            <option value="id" selected="true">id</option>
            <option value="chebi">chebi</option>
            <option value="pubchem">pubchem</option>
        </param>
    </xml>
    <xml name="database_options">
        <expand macro="database_builtin_field"/>
        <expand macro="database_organism_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="database_numeric_ids_field"/>
        </section>
    </xml>
    <token name="@DATABASE_OPTIONS@">
        $builtin
        $option('--organism', $organism)
        $option('--numeric-ids', $advanced.numeric_ids)
    </token>
    <xml name="match_ppm_field">
        <param argument="--ppm" type="float" value="" optional="true" label="Mass accuracy (ppm)" help="The instrument's accuracy in parts per million (ppm), as two standard deviations: about 5 for an Orbitrap, 10 to 15 for a QTOF. If left empty: estimated from the table.">
            <validator type="in_range" min="0.05" max="500"/>
        </param>
    </xml>
    <xml name="match_model_field">
        <param argument="--model" type="select" optional="false" label="Model" help="joint is the most accurate. ipa and probmetab are the published models of those names.">
            <option value="joint" selected="true">joint</option>
            <option value="ipa">ipa</option>
            <option value="probmetab">probmetab</option>
        </param>
    </xml>
    <xml name="match_extra_adducts_field">
        <repeat name="extra_adducts" title="More ion forms" min="0" help="Ion forms to search besides the model's own, such as [M+K]+ or [M+FA-H]-. Repeat the option, or separate them with commas.">
            <param name="entry" argument="--extra-adducts" type="text" optional="false" label="More ion forms">
                <expand macro="one_line_of_text"/>
            </param>
        </repeat>
    </xml>
    <xml name="match_adducts_field">
        <repeat name="adducts" title="Only these ion forms" min="0" help="Ion forms to search in place of the model's own. Repeat the option, or separate them with commas.">
            <param name="entry" argument="--adducts" type="text" optional="false" label="Only these ion forms">
                <expand macro="one_line_of_text"/>
            </param>
        </repeat>
    </xml>
    <xml name="match_window_ppm_field">
        <param argument="--window-ppm" type="float" value="" optional="true" label="Search window (ppm)" help="An ion further than this from a feature, in parts per million, is no candidate. If left empty: for joint, 1.25 to 3 times the mass accuracy, by the error that it learns, and ions that follow another are sought beside that one; for ipa 3 times; for probmetab the accuracy itself.">
            <validator type="in_range" min="0.05" max="1500"/>
        </param>
    </xml>
    <xml name="match_window_floor_field">
        <param argument="--window-floor" type="float" min="0" max="0.1" value="0.001" optional="false" label="Narrowest search window (Da)" help="The search window is at least this wide on each side, in daltons: errors in ppm grow at low m/z."/>
    </xml>
    <xml name="match_resolution_field">
        <param argument="--resolution" type="float" min="500" max="100000000" value="70000" optional="false" label="Resolving power" help="The instrument's m/z over peak width. Isotopologues that it cannot separate count as one peak."/>
    </xml>
    <xml name="match_min_abundance_field">
        <param argument="--min-abundance" type="float" min="0.0005" max="1" value="0.01" optional="false" label="Weakest isotopologue" help="ipa and probmetab only: isotopologues are searched down to this share of the monoisotopic peak's height."/>
    </xml>
    <xml name="match_parent_rt_window_field">
        <param argument="--parent-rt-window" type="float" min="0" max="1000000" value="10" optional="false" label="Time from an isotopologue to its parent (s)" help="ipa only: an isotopologue is a candidate only if its monoisotopic ion matches a feature of the same group, or one within this many seconds."/>
    </xml>
    <xml name="match_options">
        <expand macro="match_ppm_field"/>
        <expand macro="match_model_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="match_extra_adducts_field"/>
            <expand macro="match_adducts_field"/>
            <expand macro="match_window_ppm_field"/>
            <expand macro="match_window_floor_field"/>
            <expand macro="match_resolution_field"/>
            <expand macro="match_min_abundance_field"/>
            <expand macro="match_parent_rt_window_field"/>
        </section>
    </xml>
    <token name="@MATCH_OPTIONS@">
        $option('--ppm', $ppm)
        $option('--model', $model)
        $entries('--extra-adducts', $advanced.extra_adducts)
        $entries('--adducts', $advanced.adducts)
        $option('--window-ppm', $advanced.window_ppm)
        $option('--window-floor', $advanced.window_floor)
        $option('--resolution', $advanced.resolution)
        $option('--min-abundance', $advanced.min_abundance)
        $option('--parent-rt-window', $advanced.parent_rt_window)
    </token>
    <xml name="retention_chromatography_field">
        <param argument="--chromatography" type="select" optional="false" label="Chromatography" help="The kind of column, whose usual order of elution the predictions start from. other learns the order from this table alone. If left empty: the kind that fits the known times best.">
            <option value="auto" selected="true">auto</option>
            <option value="reversed-phase">reversed-phase</option>
            <option value="hilic">hilic</option>
            <option value="other">other</option>
        </param>
    </xml>
    <xml name="retention_standards_rt_unit_field">
        <param argument="--standards-rt-unit" type="select" optional="true" label="Unit of the known retention times" help="Unit of the times in a table of standards, confirmed identities or predicted times. If left empty: what the column's header says, or else what fits the features.">
            <option value="seconds">seconds</option>
            <option value="minutes">minutes</option>
        </param>
    </xml>
    <xml name="retention_standard_tolerance_field">
        <param argument="--standard-tolerance" type="float" value="" optional="true" label="Tolerance of a standard's time (s)" help="How far a compound may elute from its standard, in seconds, as two standard deviations. If left empty: estimated, with any drift, from the standards that are found in the table.">
            <validator type="in_range" min="0.1" max="600"/>
        </param>
    </xml>
    <xml name="retention_training_probability_field">
        <param argument="--training-probability" type="float" min="0.1" max="1" value="0.5" optional="false" label="Least probability of a training annotation" help="A first pass's annotation trains the retention model if its structure is at least this probable."/>
    </xml>
    <xml name="retention_options">
        <expand macro="retention_chromatography_field"/>
        <expand macro="retention_standards_rt_unit_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="retention_standard_tolerance_field"/>
            <expand macro="retention_training_probability_field"/>
        </section>
    </xml>
    <token name="@RETENTION_OPTIONS@">
        $option('--chromatography', $chromatography)
        $option('--standards-rt-unit', $standards_rt_unit)
        $option('--standard-tolerance', $advanced.standard_tolerance)
        $option('--training-probability', $advanced.training_probability)
    </token>
    <xml name="spectra_fragment_tolerance_field">
        <param argument="--fragment-tolerance" type="float" min="0.0005" max="1" value="0.02" optional="false" label="Fragment tolerance (Da)" help="Two fragment peaks match if their m/z differ by no more than this, in daltons."/>
    </xml>
    <xml name="spectra_link_spectra_by_field">
        <param argument="--link-spectra-by" type="select" optional="false" label="Link spectra to features by" help="identifier: a field of the spectrum holds the feature's id. precursor: by m/z and retention time. auto: by identifier where the precursors bear that out, or else by precursor.">
            <option value="auto" selected="true">auto</option>
            <option value="identifier">identifier</option>
            <option value="precursor">precursor</option>
        </param>
    </xml>
    <xml name="spectra_precursor_tolerance_field">
        <param argument="--precursor-tolerance" type="float" min="0.0005" max="2" value="0.01" optional="false" label="Precursor tolerance (Da)" help="How far a measured spectrum's precursor may lie from its feature's m/z, in daltons."/>
    </xml>
    <xml name="spectra_spectrum_rt_window_field">
        <param argument="--spectrum-rt-window" type="float" min="0.1" max="3600" value="15" optional="false" label="Time between a spectrum and its feature (s)" help="When linking by precursor, how far a spectrum may lie from its feature's time, in seconds."/>
    </xml>
    <xml name="spectra_options">
        <expand macro="spectra_fragment_tolerance_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="spectra_link_spectra_by_field"/>
            <expand macro="spectra_precursor_tolerance_field"/>
            <expand macro="spectra_spectrum_rt_window_field"/>
        </section>
    </xml>
    <token name="@SPECTRA_OPTIONS@">
        $option('--fragment-tolerance', $fragment_tolerance)
        $option('--link-spectra-by', $advanced.link_spectra_by)
        $option('--precursor-tolerance', $advanced.precursor_tolerance)
        $option('--spectrum-rt-window', $advanced.spectrum_rt_window)
    </token>
    <xml name="priors_organism_field">
        <param argument="--organism" type="text" value="any" optional="false" label="Organism" help="Where the samples come from: any, human, mouse, yeast, ecoli, plant, or a name in your database.">
            <option value="any">any</option>
            <option value="human">human</option>
            <option value="mouse">mouse</option>
            <option value="yeast">yeast</option>
            <option value="ecoli">ecoli</option>
            <option value="plant">plant</option>
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="priors_sample_type_field">
        <param argument="--sample-type" type="select" optional="false" label="Kind of sample" help="Tells the joint model which metabolites, lipids, drugs and contaminants to expect. Choose cells for tissue too, and lipids for a lipid extract of anything.">
            <option value="any" selected="true">any</option>
            <option value="blood">blood</option>
            <option value="urine">urine</option>
            <option value="faeces">faeces</option>
            <option value="cells">cells</option>
            <option value="plant">plant</option>
            <option value="food">food</option>
            <option value="soil">soil</option>
            <option value="water">water</option>
            <option value="lipids">lipids</option>
        </param>
    </xml>
    <xml name="priors_unknown_ppm_field">
        <param argument="--unknown-ppm" type="float" value="" optional="true" label="Mass error of the unknown (ppm)" help="ipa and probmetab only: 'unknown' competes as a candidate with this mass error, in parts per million. If left empty: the mass accuracy for ipa; probmetab has no unknown unless this is set.">
            <validator type="in_range" min="0" max="1500"/>
        </param>
    </xml>
    <xml name="priors_outside_range_factor_field">
        <param argument="--outside-range-factor" type="float" min="1e-06" max="1" value="0.5" optional="false" label="Factor outside the retention range" help="ipa only: multiplies the prior of a compound whose retention range does not hold the feature's time."/>
    </xml>
    <xml name="priors_other_organism_factor_field">
        <param argument="--other-organism-factor" type="float" min="1e-06" max="1" value="0.8" optional="false" label="Factor outside the organism" help="ipa only: multiplies the prior of a compound that is not known in the chosen organism."/>
    </xml>
    <xml name="priors_mass_likelihood_field">
        <param argument="--mass-likelihood" type="select" optional="false" label="Mass likelihood" help="probmetab only: erfc scores an error against the errors of all candidates, gaussian against the mass accuracy.">
            <option value="erfc" selected="true">erfc</option>
            <option value="gaussian">gaussian</option>
        </param>
    </xml>
    <xml name="priors_options">
        <expand macro="priors_organism_field"/>
        <expand macro="priors_sample_type_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="priors_unknown_ppm_field"/>
            <expand macro="priors_outside_range_factor_field"/>
            <expand macro="priors_other_organism_factor_field"/>
            <expand macro="priors_mass_likelihood_field"/>
        </section>
    </xml>
    <token name="@PRIORS_OPTIONS@">
        $option('--organism', $organism)
        $option('--sample-type', $sample_type)
        $option('--unknown-ppm', $advanced.unknown_ppm)
        $option('--outside-range-factor', $advanced.outside_range_factor)
        $option('--other-organism-factor', $advanced.other_organism_factor)
        $option('--mass-likelihood', $advanced.mass_likelihood)
    </token>
    <xml name="connect_adduct_links_field">
        <param argument="--adduct-links" type="select" optional="false" label="Adduct links" help="joint and ipa only: with main, an ion form is linked to its compound's main ion (ipa) or its family's leading ion (joint). all links every pair of forms for ipa, and is main for joint. none drops these links.">
            <option value="main" selected="true">main</option>
            <option value="all">all</option>
            <option value="none">none</option>
        </param>
    </xml>
    <xml name="connect_isotope_links_field">
        <param argument="--isotope-links" type="boolean" truevalue="--isotope-links" falsevalue="--no-isotope-links" checked="true" label="Isotope links" help="joint and ipa only: link isotopologues to their ion, where their intensities fit the formula."/>
    </xml>
    <xml name="connect_biochemical_links_field">
        <param argument="--biochemical-links" type="select" optional="false" label="Biochemical links" help="Link compounds that share a reaction, that differ by a listed transformation, or both. The joint model takes only a reaction's substrate and product, and weighs hubs down.">
            <option value="reactions" selected="true">reactions</option>
            <option value="transformations">transformations</option>
            <option value="both">both</option>
            <option value="none">none</option>
        </param>
    </xml>
    <xml name="connect_transformations_field">
        <repeat name="transformations" title="Transformations" min="0" help="Formula differences to use in place of the common ones, such as CH2 or O-NH. Repeat the option, or separate them with commas.">
            <param name="entry" argument="--transformations" type="text" optional="false" label="Transformations">
                <expand macro="one_line_of_text"/>
            </param>
        </repeat>
    </xml>
    <xml name="connect_coelution_test_field">
        <param argument="--coelution-test" type="select" optional="false" label="Test of co-elution" help="ipa only: adduct and isotope links count between features that are close in time, that have the same group label, or whose intensities correlate.">
            <option value="time" selected="true">time</option>
            <option value="group">group</option>
            <option value="correlation">correlation</option>
        </param>
    </xml>
    <xml name="connect_link_rt_window_field">
        <param argument="--link-rt-window" type="float" min="0" max="3600" value="3" optional="false" label="Co-elution window (s)" help="ipa only: the greatest difference in time between linked features, in seconds, for the test by time."/>
    </xml>
    <xml name="connect_link_correlation_field">
        <param argument="--link-correlation" type="float" min="-1" max="1" value="0.8" optional="false" label="Co-elution correlation" help="ipa only: the least Pearson correlation between linked features, for the test by correlation."/>
    </xml>
    <xml name="connect_isotope_ratio_tolerance_field">
        <param argument="--isotope-ratio-tolerance" type="float" min="0.01" max="1" value="0.8" optional="false" label="Isotope ratio tolerance" help="ipa only: an isotope link needs the observed over the expected ratio between this and its inverse."/>
    </xml>
    <xml name="connect_options">
        <expand macro="priors_organism_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="connect_adduct_links_field"/>
            <expand macro="connect_isotope_links_field"/>
            <expand macro="connect_biochemical_links_field"/>
            <expand macro="connect_transformations_field"/>
            <expand macro="connect_coelution_test_field"/>
            <expand macro="connect_link_rt_window_field"/>
            <expand macro="connect_link_correlation_field"/>
            <expand macro="connect_isotope_ratio_tolerance_field"/>
        </section>
    </xml>
    <token name="@CONNECT_OPTIONS@">
        $option('--organism', $organism)
        $option('--adduct-links', $advanced.adduct_links)
        $advanced.isotope_links
        $option('--biochemical-links', $advanced.biochemical_links)
        $entries('--transformations', $advanced.transformations)
        $option('--coelution-test', $advanced.coelution_test)
        $option('--link-rt-window', $advanced.link_rt_window)
        $option('--link-correlation', $advanced.link_correlation)
        $option('--isotope-ratio-tolerance', $advanced.isotope_ratio_tolerance)
    </token>
    <xml name="sample_iterations_field">
        <param argument="--iterations" type="integer" min="10" max="100000000" value="2000" optional="false" label="Sweeps per chain" help="The most often that a chain updates a feature, burn-in included. Four times as many halve the error. The joint model updates each feature only as often as its own error needs."/>
    </xml>
    <xml name="sample_burn_in_field">
        <param argument="--burn-in" type="float" min="0" max="0.8" value="0.2" optional="false" label="Burn-in share" help="The share of each chain's sweeps to discard."/>
    </xml>
    <xml name="sample_chains_field">
        <param argument="--chains" type="integer" min="1" max="64" value="4" optional="false" label="Chains" help="Independent chains, which are compared and then pooled."/>
    </xml>
    <xml name="sample_first_chain_field">
        <param argument="--first-chain" type="integer" min="1" max="1000000" value="1" optional="false" label="Number of the first chain" help="To run chains as separate jobs, give each job its own numbers; rank pools their posteriors."/>
    </xml>
    <xml name="sample_inference_field">
        <param argument="--inference" type="select" optional="false" label="Inference" help="joint only: propagation is a quick approximation with no random numbers, which the first pass uses. It takes at most --iterations rounds.">
            <option value="sampling" selected="true">sampling</option>
            <option value="propagation">propagation</option>
        </param>
    </xml>
    <xml name="sample_seed_field">
        <param argument="--seed" type="integer" min="0" max="2147483647" value="1" optional="false" label="Random seed" help="Equal seeds give equal results."/>
    </xml>
    <xml name="sample_delta_adduct_field">
        <param argument="--delta-adduct" type="float" min="1e-06" max="1000000" value="1" optional="false" label="Delta of adduct links" help="ipa only: each step multiplies the prior by (adduct links + delta). A smaller delta gives the links more weight."/>
    </xml>
    <xml name="sample_delta_isotope_field">
        <param argument="--delta-isotope" type="float" min="1e-06" max="1000000" value="1" optional="false" label="Delta of isotope links" help="ipa only: each step multiplies the prior by (isotope links + delta). A smaller delta gives the links more weight."/>
    </xml>
    <xml name="sample_delta_biochemical_field">
        <param argument="--delta-biochemical" type="float" min="1e-06" max="1000000" value="1" optional="false" label="Delta of biochemical links" help="ipa and probmetab only: each step multiplies the prior by (biochemical links + delta). A smaller delta gives the links more weight."/>
    </xml>
    <xml name="sample_options">
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="sample_iterations_field"/>
            <expand macro="sample_burn_in_field"/>
            <expand macro="sample_chains_field"/>
            <expand macro="sample_first_chain_field"/>
            <expand macro="sample_inference_field"/>
            <expand macro="sample_seed_field"/>
            <expand macro="sample_delta_adduct_field"/>
            <expand macro="sample_delta_isotope_field"/>
            <expand macro="sample_delta_biochemical_field"/>
        </section>
    </xml>
    <token name="@SAMPLE_OPTIONS@">
        $option('--iterations', $advanced.iterations)
        $option('--burn-in', $advanced.burn_in)
        $option('--chains', $advanced.chains)
        $option('--first-chain', $advanced.first_chain)
        $option('--inference', $advanced.inference)
        $option('--seed', $advanced.seed)
        --threads "\${GALAXY_SLOTS:-1}"
        $option('--delta-adduct', $advanced.delta_adduct)
        $option('--delta-isotope', $advanced.delta_isotope)
        $option('--delta-biochemical', $advanced.delta_biochemical)
    </token>
    <xml name="rank_clear_probability_field">
        <param argument="--clear-probability" type="float" min="0.5" max="1" value="0.8" optional="false" label="Probability of a clear winner" help="MSI levels 1 and 2 need at least this probability for the best structure, besides their evidence."/>
    </xml>
    <xml name="rank_listed_probability_field">
        <param argument="--listed-probability" type="float" value="" optional="true" label="Least probability to list" help="The rankings leave out candidates below this, except each feature's first three names, and add their probability to its unknown. 0 lists every candidate. If left empty: 0.001 where there are over 10,000 candidates, else 0.">
            <validator type="in_range" min="0" max="0.05"/>
        </param>
    </xml>
    <xml name="rank_options">
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="rank_clear_probability_field"/>
            <expand macro="rank_listed_probability_field"/>
        </section>
    </xml>
    <token name="@RANK_OPTIONS@">
        $option('--clear-probability', $advanced.clear_probability)
        $option('--listed-probability', $advanced.listed_probability)
    </token>
    <xml name="pathways_ppm_field">
        <param argument="--ppm" type="float" min="0.05" max="500" value="15" optional="false" label="Mass accuracy (ppm)" help="A mass matches the compounds within this many parts per million (ppm). Not used for rankings."/>
    </xml>
    <xml name="pathways_polarity_field">
        <param argument="--polarity" type="select" multiple="true" optional="true" label="Polarity" help="Ionisation mode, for m/z tables that do not state it: once for all, or once per table.">
            <option value="positive">positive</option>
            <option value="negative">negative</option>
        </param>
    </xml>
    <xml name="pathways_activity_model_field">
        <param argument="--activity-model" type="select" optional="false" label="Model of activity, for rankings" help="molecules: a compound is expected as often as the table shows those of its prevalence. puma: all alike, as published. auto: molecules for the joint model's rankings, unless mu or gamma is set.">
            <option value="auto" selected="true">auto</option>
            <option value="molecules">molecules</option>
            <option value="puma">puma</option>
        </param>
    </xml>
    <xml name="pathways_mu_field">
        <param argument="--mu" type="float" min="0.01" max="0.99" value="0.5" optional="false" label="Chance that an active pathway makes a compound (mu)" help="The probability that an active pathway produces any one of its compounds."/>
    </xml>
    <xml name="pathways_gamma_field">
        <param argument="--gamma" type="float" min="0.01" max="1" value="0.9" optional="false" label="Chance that a compound is detected (gamma)" help="The probability that the instrument detects a compound that is present."/>
    </xml>
    <xml name="pathways_active_share_field">
        <param argument="--active-share" type="float" value="" optional="true" label="Prior share of active pathways (lambda)" help="Fix the prior probability that a pathway is active. If left empty: learn it, from a Beta(1, 1) prior.">
            <validator type="in_range" min="0.001" max="0.999"/>
        </param>
    </xml>
    <xml name="pathways_background_field">
        <param argument="--background" type="float" value="" optional="true" label="Chance of a compound with no active pathway" help="The probability that a compound is present though none of its pathways is active. If left empty: 1e-09 for masses and features, and 0.02 for rankings. The paper's equations have 0.">
            <validator type="in_range" min="0" max="0.5"/>
        </param>
    </xml>
    <xml name="pathways_pathway_sweeps_field">
        <param argument="--pathway-sweeps" type="integer" min="100" max="1000000" value="20000" optional="false" label="Most sweeps of the pathway sampler" help="The pathway sampler stops when its chains agree, or after this many sweeps of each."/>
    </xml>
    <xml name="pathways_lowest_mass_field">
        <param argument="--lowest-mass" type="float" min="0" value="" optional="true" label="Lowest measurable neutral mass (Da)" help="Lighter compounds do not count as missing. If left empty: the lowest mass of each polarity."/>
    </xml>
    <xml name="pathways_highest_mass_field">
        <param argument="--highest-mass" type="float" min="0" value="" optional="true" label="Highest measurable neutral mass (Da)" help="Heavier compounds do not count as missing. If left empty: the highest mass of each polarity."/>
    </xml>
    <xml name="pathways_detection_limit_field">
        <param argument="--detection-limit" type="float" min="0" value="0" optional="false" label="Detection limit (intensity)" help="With a sample sheet, a group has a feature if half of its samples exceed this intensity. Raise it for gap-filled tables."/>
    </xml>
    <xml name="pathways_rt_unit_field">
        <param argument="--rt-unit" type="select" optional="true" label="Unit of retention times" help="The unit of the table's times. If left empty: what the file states, or else what their range suggests.">
            <option value="seconds">seconds</option>
            <option value="minutes">minutes</option>
        </param>
    </xml>
    <xml name="pathways_options">
        <expand macro="priors_organism_field"/>
        <expand macro="pathways_ppm_field"/>
        <expand macro="pathways_polarity_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="pathways_activity_model_field"/>
            <expand macro="pathways_mu_field"/>
            <expand macro="pathways_gamma_field"/>
            <expand macro="pathways_active_share_field"/>
            <expand macro="pathways_background_field"/>
            <expand macro="pathways_pathway_sweeps_field"/>
            <expand macro="sample_seed_field"/>
            <expand macro="pathways_lowest_mass_field"/>
            <expand macro="pathways_highest_mass_field"/>
            <expand macro="pathways_detection_limit_field"/>
            <expand macro="features_masses_field"/>
            <expand macro="pathways_rt_unit_field"/>
            <expand macro="features_id_column_field"/>
            <expand macro="features_mz_column_field"/>
            <expand macro="features_rt_column_field"/>
            <expand macro="features_sample_columns_field"/>
        </section>
    </xml>
    <token name="@PATHWAYS_OPTIONS@">
        $option('--organism', $organism)
        $option('--ppm', $ppm)
        $choices('--polarity', $polarity)
        $option('--activity-model', $advanced.activity_model)
        $option('--mu', $advanced.mu)
        $option('--gamma', $advanced.gamma)
        $option('--active-share', $advanced.active_share)
        $option('--background', $advanced.background)
        $option('--pathway-sweeps', $advanced.pathway_sweeps)
        $option('--seed', $advanced.seed)
        --threads "\${GALAXY_SLOTS:-1}"
        $option('--lowest-mass', $advanced.lowest_mass)
        $option('--highest-mass', $advanced.highest_mass)
        $option('--detection-limit', $advanced.detection_limit)
        $option('--masses', $advanced.masses)
        $option('--rt-unit', $advanced.rt_unit)
        $option('--id-column', $advanced.id_column)
        $option('--mz-column', $advanced.mz_column)
        $option('--rt-column', $advanced.rt_column)
        $option('--sample-columns', $advanced.sample_columns)
    </token>
    <xml name="changes_reference_group_field">
        <param argument="--reference-group" type="text" value="" optional="true" label="Reference group" help="Fold changes are relative to this group. If left empty: one named like a control or wild type, or else the first.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="changes_subject_field">
        <param argument="--subject" type="text" value="" optional="true" label="Column of subjects or pairs" help="The column of the sample sheet that says which samples come from one subject or pair, or none. If left empty: one named like subject, pair, patient or donor.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="changes_covariate_field">
        <repeat name="covariate" title="Columns to adjust for" min="0" help="A column of the sample sheet to adjust for, such as sex or age, or none. If left empty: one named like batch, block or plate.">
            <param name="entry" argument="--covariate" type="text" optional="false" label="Columns to adjust for">
                <expand macro="one_line_of_text"/>
            </param>
        </repeat>
    </xml>
    <xml name="changes_fdr_field">
        <param argument="--fdr" type="float" min="1e-12" max="1" value="0.05" optional="false" label="False discovery rate" help="The expected share of false findings among the correlations, and among the changed features."/>
    </xml>
    <xml name="changes_compare_by_field">
        <param argument="--compare-by" type="text" value="" optional="true" label="Column to compare by" help="The column of the sample sheet whose values are compared. If left empty: its group column.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="changes_outcome_field">
        <param argument="--outcome" type="text" value="" optional="true" label="Column of a numeric outcome" help="A column of numbers in the sample sheet, such as a dose or an age. Pathways are then tested for a trend with it, and not between groups.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="changes_remove_dilution_field">
        <param argument="--remove-dilution" type="boolean" truevalue="--remove-dilution" falsevalue="--no-remove-dilution" checked="true" label="Remove dilution" help="Before pathways are tested for change, scale each sample by its median ratio to the others."/>
    </xml>
    <xml name="changes_p_column_field">
        <param argument="--p-column" type="text" value="" optional="true" label="Column of p-values" help="For a table that holds its own statistics: the column of p-values. If left empty: found by its name.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="changes_options">
        <expand macro="priors_organism_field"/>
        <expand macro="changes_reference_group_field"/>
        <expand macro="changes_subject_field"/>
        <expand macro="changes_covariate_field"/>
        <expand macro="changes_fdr_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="changes_compare_by_field"/>
            <expand macro="changes_outcome_field"/>
            <expand macro="changes_remove_dilution_field"/>
            <expand macro="changes_p_column_field"/>
            <expand macro="sample_seed_field"/>
        </section>
    </xml>
    <token name="@CHANGES_OPTIONS@">
        $option('--organism', $organism)
        $option('--reference-group', $reference_group)
        $option('--subject', $subject)
        $entries('--covariate', $covariate)
        $option('--fdr', $fdr)
        $option('--compare-by', $advanced.compare_by)
        $option('--outcome', $advanced.outcome)
        $advanced.remove_dilution
        $option('--p-column', $advanced.p_column)
        $option('--seed', $advanced.seed)
    </token>
    <xml name="correlate_correlation_field">
        <param argument="--correlation" type="select" optional="false" label="Kind of correlation" help="Pearson on log intensities; Spearman, which resists outliers; or shrinkage partial correlation, which keeps only what the other features do not explain.">
            <option value="pearson" selected="true">pearson</option>
            <option value="spearman">spearman</option>
            <option value="partial">partial</option>
        </param>
    </xml>
    <xml name="correlate_normalisation_field">
        <param argument="--normalisation" type="select" optional="false" label="Normalisation of samples" help="Choose median to scale every sample to the same median intensity, if that has not been done.">
            <option value="none" selected="true">none</option>
            <option value="median">median</option>
        </param>
    </xml>
    <xml name="correlate_min_correlation_field">
        <param argument="--min-correlation" type="float" min="0" max="1" value="0.6" optional="false" label="Smallest correlation" help="Leave out Pearson and Spearman correlations weaker than this, of either sign."/>
    </xml>
    <xml name="correlate_min_measured_field">
        <param argument="--min-measured" type="float" min="0" max="1" value="0.5" optional="false" label="Smallest share of samples with a value" help="Correlate only features that were measured in at least this share of the samples."/>
    </xml>
    <xml name="correlate_correlate_among_field">
        <param argument="--correlate-among" type="select" optional="false" label="Features to correlate" help="One feature per annotated compound (without rankings, per co-elution group), or all features.">
            <option value="compounds" selected="true">compounds</option>
            <option value="features">features</option>
        </param>
    </xml>
    <xml name="correlate_max_correlated_field">
        <param argument="--max-correlated" type="integer" min="2" max="5000" value="2000" optional="false" label="Most features to correlate" help="Pairs grow with the square of this number. The most probable, or most intense, are kept."/>
    </xml>
    <xml name="correlate_options">
        <expand macro="correlate_correlation_field"/>
        <expand macro="changes_fdr_field"/>
        <expand macro="changes_reference_group_field"/>
        <expand macro="correlate_normalisation_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="changes_compare_by_field"/>
            <expand macro="correlate_min_correlation_field"/>
            <expand macro="correlate_min_measured_field"/>
            <expand macro="correlate_correlate_among_field"/>
            <expand macro="correlate_max_correlated_field"/>
        </section>
    </xml>
    <token name="@CORRELATE_OPTIONS@">
        $option('--correlation', $correlation)
        $option('--fdr', $fdr)
        $option('--reference-group', $reference_group)
        $option('--normalisation', $normalisation)
        $option('--compare-by', $advanced.compare_by)
        $option('--min-correlation', $advanced.min_correlation)
        $option('--min-measured', $advanced.min_measured)
        $option('--correlate-among', $advanced.correlate_among)
        $option('--max-correlated', $advanced.max_correlated)
    </token>
    <xml name="network_min_node_probability_field">
        <param argument="--min-node-probability" type="float" min="0" max="1" value="0.2" optional="false" label="Smallest probability of a candidate in the network" help="Less probable candidates give no edges and no pathways."/>
    </xml>
    <xml name="network_only_pathway_field">
        <repeat name="only_pathway" title="Show only these pathways" min="0" help="Keep only the features of this pathway, given by its identifier or name.">
            <param name="entry" argument="--only-pathway" type="text" optional="false" label="Show only these pathways">
                <expand macro="one_line_of_text"/>
            </param>
        </repeat>
    </xml>
    <xml name="network_collapse_families_field">
        <param argument="--collapse-families" type="boolean" truevalue="--collapse-families" falsevalue="--no-collapse-families" checked="false" label="One node per compound" help="Merge the adducts, fragments and isotopologues of a compound into one node of the network."/>
    </xml>
    <xml name="network_overlay_field">
        <param argument="--overlay" type="select" optional="false" label="Overlay of reactions and correlations" help="With correlations: keep both kinds of edge, the pairs that have both, or those with only one.">
            <option value="union" selected="true">union</option>
            <option value="intersection">intersection</option>
            <option value="reactions-minus-correlations">reactions-minus-correlations</option>
            <option value="correlations-minus-reactions">correlations-minus-reactions</option>
        </param>
    </xml>
    <xml name="network_min_edge_probability_field">
        <param argument="--min-edge-probability" type="float" min="0" max="1" value="0.1" optional="false" label="Smallest probability of an edge" help="Leave out reaction, adduct and isotope edges that are less probable than this."/>
    </xml>
    <xml name="network_min_pathway_probability_field">
        <param argument="--min-pathway-probability" type="float" min="0" max="1" value="0" optional="false" label="Smallest probability of a pathway in the network" help="Above 0, keep only the features of pathways at least this likely to be active. Needs pathways."/>
    </xml>
    <xml name="network_unconnected_field">
        <param argument="--unconnected" type="select" optional="false" label="Features without edges" help="Which features stay in the network although they have no edge.">
            <option value="annotated" selected="true">annotated</option>
            <option value="all">all</option>
            <option value="none">none</option>
        </param>
    </xml>
    <xml name="network_max_reaction_edges_field">
        <param argument="--max-reaction-edges" type="integer" min="0" max="10000" value="6" optional="false" label="Most reaction edges of a node" help="A hub keeps its most specific reactions, and those that are a neighbour's best. 0 keeps all."/>
    </xml>
    <xml name="network_max_correlation_edges_field">
        <param argument="--max-correlation-edges" type="integer" min="0" max="10000" value="2" optional="false" label="Strongest correlations of a node" help="Each node brings this many correlations, besides those along reactions or that differ between groups. 0 keeps all."/>
    </xml>
    <xml name="network_features_per_compound_field">
        <param argument="--features-per-compound" type="integer" min="1" max="100" value="3" optional="false" label="Most nodes that carry one compound's reactions" help="Where many features could be one compound, only the most probable get its reaction edges."/>
    </xml>
    <xml name="network_options">
        <expand macro="priors_organism_field"/>
        <expand macro="network_min_node_probability_field"/>
        <expand macro="network_only_pathway_field"/>
        <expand macro="network_collapse_families_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="network_overlay_field"/>
            <expand macro="network_min_edge_probability_field"/>
            <expand macro="network_min_pathway_probability_field"/>
            <expand macro="network_unconnected_field"/>
            <expand macro="network_max_reaction_edges_field"/>
            <expand macro="network_max_correlation_edges_field"/>
            <expand macro="network_features_per_compound_field"/>
        </section>
    </xml>
    <token name="@NETWORK_OPTIONS@">
        $option('--organism', $organism)
        $option('--min-node-probability', $min_node_probability)
        $entries('--only-pathway', $only_pathway)
        $collapse_families
        $option('--overlay', $advanced.overlay)
        $option('--min-edge-probability', $advanced.min_edge_probability)
        $option('--min-pathway-probability', $advanced.min_pathway_probability)
        $option('--unconnected', $advanced.unconnected)
        $option('--max-reaction-edges', $advanced.max_reaction_edges)
        $option('--max-correlation-edges', $advanced.max_correlation_edges)
        $option('--features-per-compound', $advanced.features_per_compound)
    </token>
    <xml name="report_title_field">
        <param argument="--title" type="text" value="Annotation report" optional="false" label="Title of the report" help="The heading of the report.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="report_report_features_field">
        <param argument="--report-features" type="integer" min="1" max="200000" value="25000" optional="false" label="Most features in the report" help="Of a larger table, the page holds the most confidently annotated features, and says so."/>
    </xml>
    <xml name="report_report_candidates_field">
        <param argument="--report-candidates" type="integer" min="1" max="100" value="8" optional="false" label="Most candidates per feature in the report" help="The page lists this many of each feature's candidates; the rankings hold them all."/>
    </xml>
    <xml name="report_options">
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="report_title_field"/>
            <expand macro="report_report_features_field"/>
            <expand macro="report_report_candidates_field"/>
        </section>
    </xml>
    <token name="@REPORT_OPTIONS@">
        $option('--title', $advanced.title)
        $option('--report-features', $advanced.report_features)
        $option('--report-candidates', $advanced.report_candidates)
    </token>
    <xml name="learn_source_field">
        <param argument="--source" type="text" value="" optional="true" label="Where these identities come from" help="Recorded with every observation, such as 'HILIC standards, mix 3'. If left empty: the file's name.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="learn_polarity_field">
        <param argument="--polarity" type="select" optional="true" label="Polarity" help="Ionisation mode, where neither the ion forms nor the feature table state it.">
            <option value="positive">positive</option>
            <option value="negative">negative</option>
        </param>
    </xml>
    <xml name="learn_ppm_field">
        <param argument="--ppm" type="float" min="0.05" max="500" value="10" optional="false" label="Mass accuracy (ppm)" help="The instrument's accuracy in parts per million (ppm), as two standard deviations: about 5 for an Orbitrap, 10 to 15 for a QTOF."/>
    </xml>
    <xml name="learn_rt_unit_field">
        <param argument="--rt-unit" type="select" optional="true" label="Unit of the feature table's times" help="The unit of the table's times. If left empty: what the file states, or else what their range suggests.">
            <option value="seconds">seconds</option>
            <option value="minutes">minutes</option>
        </param>
    </xml>
    <xml name="learn_confirmed_prior_field">
        <param argument="--confirmed-prior" type="float" min="1" max="1000" value="10" optional="false" label="Prior factor of a confirmed compound" help="A confirmed compound's prior is raised to this factor, however often it is confirmed."/>
    </xml>
    <xml name="learn_retention_margin_field">
        <param argument="--retention-margin" type="float" min="0" max="600" value="15" optional="false" label="Margin of a retention range (s)" help="A compound's retention range reaches this far beyond its observed times, in seconds."/>
    </xml>
    <xml name="learn_options">
        <expand macro="learn_source_field"/>
        <expand macro="learn_polarity_field"/>
        <expand macro="retention_standards_rt_unit_field"/>
        <expand macro="learn_ppm_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="learn_rt_unit_field"/>
            <expand macro="learn_confirmed_prior_field"/>
            <expand macro="learn_retention_margin_field"/>
        </section>
    </xml>
    <token name="@LEARN_OPTIONS@">
        $option('--source', $source)
        $option('--polarity', $polarity)
        $option('--standards-rt-unit', $standards_rt_unit)
        $option('--ppm', $ppm)
        $option('--rt-unit', $advanced.rt_unit)
        $option('--confirmed-prior', $advanced.confirmed_prior)
        $option('--retention-margin', $advanced.retention_margin)
    </token>
    <xml name="fit_folds_field">
        <param argument="--folds" type="integer" min="3" max="20" value="5" optional="false" label="Folds of the cross-validation" help="The identities are split by formula into this many parts. Each is scored by a fit to the others."/>
    </xml>
    <xml name="fit_options">
        <expand macro="features_polarity_field"/>
        <expand macro="match_ppm_field"/>
        <expand macro="priors_organism_field"/>
        <expand macro="priors_sample_type_field"/>
        <expand macro="retention_chromatography_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="fit_folds_field"/>
            <expand macro="sample_seed_field"/>
        </section>
    </xml>
    <token name="@FIT_OPTIONS@">
        $option('--polarity', $polarity)
        $option('--ppm', $ppm)
        $option('--organism', $organism)
        $option('--sample-type', $sample_type)
        $option('--chromatography', $chromatography)
        $option('--folds', $advanced.folds)
        $option('--seed', $advanced.seed)
        --threads "\${GALAXY_SLOTS:-1}"
    </token>
    <xml name="simulate_contents_field">
        <param argument="--contents" type="select" optional="false" label="What the samples hold" help="metabolites: an extract of an organism. lipids: a lipid extract. drugs: water, with drugs, pesticides and industrial chemicals. The last two need such compounds in the database.">
            <option value="metabolites" selected="true">metabolites</option>
            <option value="lipids">lipids</option>
            <option value="drugs">drugs</option>
        </param>
    </xml>
    <xml name="simulate_polarity_field">
        <param argument="--polarity" type="select" optional="false" label="Polarity" help="Ionisation mode. With both, one table holds the two modes, measured on the same compounds.">
            <option value="positive" selected="true">positive</option>
            <option value="negative">negative</option>
            <option value="both">both</option>
        </param>
    </xml>
    <xml name="simulate_ppm_field">
        <param argument="--ppm" type="float" min="0.05" max="500" value="5" optional="false" label="Mass accuracy (ppm)" help="The instrument's accuracy in parts per million (ppm), as two standard deviations: about 5 for an Orbitrap, 10 to 15 for a QTOF."/>
    </xml>
    <xml name="simulate_feature_count_field">
        <param argument="--feature-count" type="integer" min="10" max="1000000" value="2000" optional="false" label="Features" help="The number of rows in the table."/>
    </xml>
    <xml name="simulate_sample_count_field">
        <param argument="--sample-count" type="integer" min="1" max="2000" value="12" optional="false" label="Samples" help="The number of samples."/>
    </xml>
    <xml name="simulate_chromatography_field">
        <param argument="--chromatography" type="select" optional="false" label="Chromatography" help="Greasy compounds elute late on a reversed-phase column, and polar ones on a HILIC column. An infusion has no times.">
            <option value="reversed-phase" selected="true">reversed-phase</option>
            <option value="hilic">hilic</option>
            <option value="infusion">infusion</option>
        </param>
    </xml>
    <xml name="simulate_group_count_field">
        <param argument="--group-count" type="integer" min="1" max="100" value="2" optional="false" label="Groups of samples" help="Samples are divided evenly among this many groups."/>
    </xml>
    <xml name="simulate_mobile_phase_field">
        <param argument="--mobile-phase" type="select" optional="false" label="Mobile phase" help="The anion with which lipids form adducts.">
            <option value="formate" selected="true">formate</option>
            <option value="acetate">acetate</option>
        </param>
    </xml>
    <xml name="simulate_run_time_field">
        <param argument="--run-time" type="float" min="120" max="20000" value="900" optional="false" label="Length of the run (s)" help="The length of the gradient in seconds."/>
    </xml>
    <xml name="simulate_resolving_power_field">
        <param argument="--resolving-power" type="float" min="5000" max="2000000" value="70000" optional="false" label="Resolving power" help="Co-eluting peaks and isotope lines closer than m/z over this figure are one feature."/>
    </xml>
    <xml name="simulate_drift_field">
        <param argument="--drift" type="float" min="0" max="100" value="1.5" optional="false" label="Mass drift (ppm)" help="The typical systematic mass error. It changes with m/z and with retention time."/>
    </xml>
    <xml name="simulate_mass_offset_field">
        <param argument="--mass-offset" type="float" min="-100" max="100" value="0" optional="false" label="Error of calibration (ppm)" help="Added to the error of every m/z."/>
    </xml>
    <xml name="simulate_split_share_field">
        <param argument="--split-share" type="float" min="0" max="0.3" value="0" optional="false" label="Share of peaks split into two rows" help="As by a failed alignment: each of the two rows has the values of some samples only."/>
    </xml>
    <xml name="simulate_missing_share_field">
        <param argument="--missing-share" type="float" min="0" max="0.5" value="0.08" optional="false" label="Share of peaks missed" help="The share of peaks above the detection limit that peak picking loses, mostly weak ones."/>
    </xml>
    <xml name="simulate_unlisted_share_field">
        <param argument="--unlisted-share" type="float" min="0" max="1" value="0.35" optional="false" label="Share of compounds that no database lists" help="The share of compounds that are derivatives or isomers of the database's, and not in it."/>
    </xml>
    <xml name="simulate_noise_share_field">
        <param argument="--noise-share" type="float" min="0" max="0.95" value="0.3" optional="false" label="Share of noise features" help="The share of features that belong to no compound."/>
    </xml>
    <xml name="simulate_withheld_share_field">
        <param argument="--withheld-share" type="float" min="0" max="0.95" value="0" optional="false" label="Share of true compounds to take out of the database" help="Also write database.sqlite, a copy of the database without this share of the table's compounds."/>
    </xml>
    <xml name="simulate_isotope_peaks_field">
        <param argument="--isotope-peaks" type="boolean" truevalue="--isotope-peaks" falsevalue="--no-isotope-peaks" checked="true" label="Keep isotope peaks" help="Without them, the table is like a de-isotoped export."/>
    </xml>
    <xml name="simulate_perturbed_pathway_field">
        <param argument="--perturbed-pathway" type="text" value="" optional="true" label="Perturbed pathway" help="The id or name of a pathway whose compounds change in the last group, or 'random'.">
            <expand macro="one_line_of_text"/>
        </param>
    </xml>
    <xml name="simulate_fold_change_field">
        <param argument="--fold-change" type="float" min="0.001" max="1000" value="3" optional="false" label="Fold change" help="The typical change in the compounds of the perturbed pathway."/>
    </xml>
    <xml name="simulate_options">
        <expand macro="priors_organism_field"/>
        <expand macro="simulate_contents_field"/>
        <expand macro="simulate_polarity_field"/>
        <expand macro="simulate_ppm_field"/>
        <expand macro="simulate_feature_count_field"/>
        <expand macro="simulate_sample_count_field"/>
        <expand macro="simulate_chromatography_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="simulate_group_count_field"/>
            <expand macro="simulate_mobile_phase_field"/>
            <expand macro="simulate_run_time_field"/>
            <expand macro="simulate_resolving_power_field"/>
            <expand macro="simulate_drift_field"/>
            <expand macro="simulate_mass_offset_field"/>
            <expand macro="simulate_split_share_field"/>
            <expand macro="simulate_missing_share_field"/>
            <expand macro="simulate_unlisted_share_field"/>
            <expand macro="simulate_noise_share_field"/>
            <expand macro="simulate_withheld_share_field"/>
            <expand macro="simulate_isotope_peaks_field"/>
            <expand macro="simulate_perturbed_pathway_field"/>
            <expand macro="simulate_fold_change_field"/>
            <expand macro="sample_seed_field"/>
        </section>
    </xml>
    <token name="@SIMULATE_OPTIONS@">
        $option('--organism', $organism)
        $option('--contents', $contents)
        $option('--polarity', $polarity)
        $option('--ppm', $ppm)
        $option('--feature-count', $feature_count)
        $option('--sample-count', $sample_count)
        $option('--chromatography', $chromatography)
        $option('--group-count', $advanced.group_count)
        $option('--mobile-phase', $advanced.mobile_phase)
        $option('--run-time', $advanced.run_time)
        $option('--resolving-power', $advanced.resolving_power)
        $option('--drift', $advanced.drift)
        $option('--mass-offset', $advanced.mass_offset)
        $option('--split-share', $advanced.split_share)
        $option('--missing-share', $advanced.missing_share)
        $option('--unlisted-share', $advanced.unlisted_share)
        $option('--noise-share', $advanced.noise_share)
        $option('--withheld-share', $advanced.withheld_share)
        $advanced.isotope_peaks
        $option('--perturbed-pathway', $advanced.perturbed_pathway)
        $option('--fold-change', $advanced.fold_change)
        $option('--seed', $advanced.seed)
    </token>
    <xml name="evaluate_weigh_field">
        <param argument="--weigh" type="select" optional="false" label="What counts equally" help="With compounds, one that has many labelled features counts no more than one that has few.">
            <option value="features" selected="true">features</option>
            <option value="compounds">compounds</option>
        </param>
    </xml>
    <xml name="evaluate_confident_field">
        <param argument="--confident" type="float" min="0.01" max="1" value="0.9" optional="false" label="Probability of a confident call" help="Calls with at least this probability have their accuracy reported on its own."/>
    </xml>
    <xml name="evaluate_calibration_bins_field">
        <param argument="--calibration-bins" type="integer" min="2" max="50" value="5" optional="false" label="Calibration bins" help="The number of equal ranges of probability in the calibration table."/>
    </xml>
    <xml name="evaluate_probability_floor_field">
        <param argument="--probability-floor" type="float" min="1e-300" max="0.1" value="0.001" optional="false" label="Floor of the log score" help="A lower probability of the right answer counts as this, which keeps the score finite."/>
    </xml>
    <xml name="evaluate_options">
        <expand macro="evaluate_weigh_field"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="evaluate_confident_field"/>
            <expand macro="evaluate_calibration_bins_field"/>
            <expand macro="evaluate_probability_floor_field"/>
        </section>
    </xml>
    <token name="@EVALUATE_OPTIONS@">
        $option('--weigh', $weigh)
        $option('--confident', $advanced.confident)
        $option('--calibration-bins', $advanced.calibration_bins)
        $option('--probability-floor', $advanced.probability_floor)
    </token>
    <xml name="annotate_outputs_field">
        <param argument="--outputs" type="select" optional="false" label="Outputs" help="all: also pathways, networks, exports and the report. rankings: stop after the rankings.">
            <option value="all" selected="true">all</option>
            <option value="rankings">rankings</option>
        </param>
    </xml>
    <xml name="annotate_self_trained_retention_field">
        <param argument="--self-trained-retention" type="select" optional="false" label="Learn retention from the table" help="Train a model of retention time on the confident annotations of a first pass. auto: as suits the model; the published models do not.">
            <option value="auto" selected="true">auto</option>
            <option value="yes">yes</option>
            <option value="no">no</option>
        </param>
    </xml>
    <xml name="annotate_first_pass_iterations_field">
        <param argument="--first-pass-iterations" type="integer" min="10" max="100000000" value="200" optional="false" label="Sweeps of the first pass" help="The joint model and self-trained retention learn from a first pass. For the joint model, the most rounds of belief propagation; for the others, the length of one chain."/>
    </xml>
    <xml name="annotate_main_options">
        <expand macro="features_polarity_field"/>
        <expand macro="match_ppm_field"/>
        <expand macro="priors_organism_field"/>
        <expand macro="priors_sample_type_field"/>
        <expand macro="features_rt_unit_field"/>
    </xml>
    <xml name="annotate_options">
        <expand macro="match_model_field"/>
        <expand macro="annotate_outputs_field"/>
        <section name="feature_options" title="Advanced: reading the table" expanded="false">
            <expand macro="features_masses_field"/>
            <expand macro="features_intensity_scale_field"/>
            <expand macro="features_id_column_field"/>
            <expand macro="features_mz_column_field"/>
            <expand macro="features_rt_column_field"/>
            <expand macro="features_group_column_field"/>
            <expand macro="features_sample_columns_field"/>
            <expand macro="features_ignore_columns_field"/>
            <expand macro="features_group_window_field"/>
            <expand macro="features_group_correlation_field"/>
        </section>
        <section name="match_options" title="Advanced: matching masses" expanded="false">
            <expand macro="match_extra_adducts_field"/>
            <expand macro="match_adducts_field"/>
            <expand macro="match_window_ppm_field"/>
            <expand macro="match_window_floor_field"/>
            <expand macro="match_resolution_field"/>
            <expand macro="match_min_abundance_field"/>
            <expand macro="match_parent_rt_window_field"/>
        </section>
        <section name="prior_options" title="Advanced: priors" expanded="false">
            <expand macro="priors_unknown_ppm_field"/>
            <expand macro="priors_outside_range_factor_field"/>
            <expand macro="priors_other_organism_factor_field"/>
            <expand macro="priors_mass_likelihood_field"/>
        </section>
        <section name="retention_options" title="Advanced: retention" expanded="false">
            <expand macro="retention_chromatography_field"/>
            <expand macro="retention_standards_rt_unit_field"/>
            <expand macro="retention_standard_tolerance_field"/>
            <expand macro="retention_training_probability_field"/>
        </section>
        <section name="spectra_options" title="Advanced: MS2 spectra" expanded="false">
            <expand macro="spectra_fragment_tolerance_field"/>
            <expand macro="spectra_link_spectra_by_field"/>
            <expand macro="spectra_precursor_tolerance_field"/>
            <expand macro="spectra_spectrum_rt_window_field"/>
        </section>
        <section name="connect_options" title="Advanced: links" expanded="false">
            <expand macro="connect_adduct_links_field"/>
            <expand macro="connect_isotope_links_field"/>
            <expand macro="connect_biochemical_links_field"/>
            <expand macro="connect_transformations_field"/>
            <expand macro="connect_coelution_test_field"/>
            <expand macro="connect_link_rt_window_field"/>
            <expand macro="connect_link_correlation_field"/>
            <expand macro="connect_isotope_ratio_tolerance_field"/>
        </section>
        <section name="sample_options" title="Advanced: sampling" expanded="false">
            <expand macro="sample_iterations_field"/>
            <expand macro="sample_burn_in_field"/>
            <expand macro="sample_chains_field"/>
            <expand macro="sample_first_chain_field"/>
            <expand macro="sample_inference_field"/>
            <expand macro="sample_seed_field"/>
            <expand macro="sample_delta_adduct_field"/>
            <expand macro="sample_delta_isotope_field"/>
            <expand macro="sample_delta_biochemical_field"/>
        </section>
        <section name="pass_options" title="Advanced: first pass" expanded="false">
            <expand macro="annotate_self_trained_retention_field"/>
            <expand macro="annotate_first_pass_iterations_field"/>
        </section>
        <section name="rank_options" title="Advanced: ranking" expanded="false">
            <expand macro="rank_clear_probability_field"/>
            <expand macro="rank_listed_probability_field"/>
        </section>
        <section name="pathway_options" title="Advanced: pathways" expanded="false">
            <expand macro="pathways_activity_model_field"/>
            <expand macro="pathways_mu_field"/>
            <expand macro="pathways_gamma_field"/>
            <expand macro="pathways_active_share_field"/>
            <expand macro="pathways_background_field"/>
            <expand macro="pathways_pathway_sweeps_field"/>
        </section>
        <section name="correlate_options" title="Advanced: correlations and groups" expanded="false">
            <expand macro="correlate_correlation_field"/>
            <expand macro="changes_fdr_field"/>
            <expand macro="changes_reference_group_field"/>
            <expand macro="correlate_normalisation_field"/>
            <expand macro="changes_compare_by_field"/>
            <expand macro="correlate_min_correlation_field"/>
            <expand macro="correlate_min_measured_field"/>
            <expand macro="correlate_correlate_among_field"/>
            <expand macro="correlate_max_correlated_field"/>
        </section>
        <section name="change_options" title="Advanced: pathway changes" expanded="false">
            <expand macro="changes_outcome_field"/>
            <expand macro="changes_subject_field"/>
            <expand macro="changes_covariate_field"/>
            <expand macro="changes_remove_dilution_field"/>
            <expand macro="changes_p_column_field"/>
        </section>
        <section name="network_options" title="Advanced: network" expanded="false">
            <expand macro="network_min_node_probability_field"/>
            <expand macro="network_only_pathway_field"/>
            <expand macro="network_collapse_families_field"/>
            <expand macro="network_overlay_field"/>
            <expand macro="network_min_edge_probability_field"/>
            <expand macro="network_min_pathway_probability_field"/>
            <expand macro="network_unconnected_field"/>
            <expand macro="network_max_reaction_edges_field"/>
            <expand macro="network_max_correlation_edges_field"/>
            <expand macro="network_features_per_compound_field"/>
        </section>
        <section name="report_options" title="Advanced: report" expanded="false">
            <expand macro="report_title_field"/>
            <expand macro="report_report_features_field"/>
            <expand macro="report_report_candidates_field"/>
        </section>
    </xml>
    <token name="@ANNOTATE_OPTIONS@">
        $option('--polarity', $polarity)
        $option('--ppm', $ppm)
        $option('--organism', $organism)
        $option('--sample-type', $sample_type)
        $option('--rt-unit', $rt_unit)
        $option('--model', $model)
        $option('--outputs', $outputs)
        $option('--masses', $feature_options.masses)
        $option('--intensity-scale', $feature_options.intensity_scale)
        $option('--id-column', $feature_options.id_column)
        $option('--mz-column', $feature_options.mz_column)
        $option('--rt-column', $feature_options.rt_column)
        $option('--group-column', $feature_options.group_column)
        $option('--sample-columns', $feature_options.sample_columns)
        $option('--ignore-columns', $feature_options.ignore_columns)
        $option('--group-window', $feature_options.group_window)
        $option('--group-correlation', $feature_options.group_correlation)
        $entries('--extra-adducts', $match_options.extra_adducts)
        $entries('--adducts', $match_options.adducts)
        $option('--window-ppm', $match_options.window_ppm)
        $option('--window-floor', $match_options.window_floor)
        $option('--resolution', $match_options.resolution)
        $option('--min-abundance', $match_options.min_abundance)
        $option('--parent-rt-window', $match_options.parent_rt_window)
        $option('--unknown-ppm', $prior_options.unknown_ppm)
        $option('--outside-range-factor', $prior_options.outside_range_factor)
        $option('--other-organism-factor', $prior_options.other_organism_factor)
        $option('--mass-likelihood', $prior_options.mass_likelihood)
        $option('--chromatography', $retention_options.chromatography)
        $option('--standards-rt-unit', $retention_options.standards_rt_unit)
        $option('--standard-tolerance', $retention_options.standard_tolerance)
        $option('--training-probability', $retention_options.training_probability)
        $option('--fragment-tolerance', $spectra_options.fragment_tolerance)
        $option('--link-spectra-by', $spectra_options.link_spectra_by)
        $option('--precursor-tolerance', $spectra_options.precursor_tolerance)
        $option('--spectrum-rt-window', $spectra_options.spectrum_rt_window)
        $option('--adduct-links', $connect_options.adduct_links)
        $connect_options.isotope_links
        $option('--biochemical-links', $connect_options.biochemical_links)
        $entries('--transformations', $connect_options.transformations)
        $option('--coelution-test', $connect_options.coelution_test)
        $option('--link-rt-window', $connect_options.link_rt_window)
        $option('--link-correlation', $connect_options.link_correlation)
        $option('--isotope-ratio-tolerance', $connect_options.isotope_ratio_tolerance)
        $option('--iterations', $sample_options.iterations)
        $option('--burn-in', $sample_options.burn_in)
        $option('--chains', $sample_options.chains)
        $option('--first-chain', $sample_options.first_chain)
        $option('--inference', $sample_options.inference)
        $option('--seed', $sample_options.seed)
        --threads "\${GALAXY_SLOTS:-1}"
        $option('--delta-adduct', $sample_options.delta_adduct)
        $option('--delta-isotope', $sample_options.delta_isotope)
        $option('--delta-biochemical', $sample_options.delta_biochemical)
        $option('--self-trained-retention', $pass_options.self_trained_retention)
        $option('--first-pass-iterations', $pass_options.first_pass_iterations)
        $option('--clear-probability', $rank_options.clear_probability)
        $option('--listed-probability', $rank_options.listed_probability)
        $option('--activity-model', $pathway_options.activity_model)
        $option('--mu', $pathway_options.mu)
        $option('--gamma', $pathway_options.gamma)
        $option('--active-share', $pathway_options.active_share)
        $option('--background', $pathway_options.background)
        $option('--pathway-sweeps', $pathway_options.pathway_sweeps)
        $option('--correlation', $correlate_options.correlation)
        $option('--fdr', $correlate_options.fdr)
        $option('--reference-group', $correlate_options.reference_group)
        $option('--normalisation', $correlate_options.normalisation)
        $option('--compare-by', $correlate_options.compare_by)
        $option('--min-correlation', $correlate_options.min_correlation)
        $option('--min-measured', $correlate_options.min_measured)
        $option('--correlate-among', $correlate_options.correlate_among)
        $option('--max-correlated', $correlate_options.max_correlated)
        $option('--outcome', $change_options.outcome)
        $option('--subject', $change_options.subject)
        $entries('--covariate', $change_options.covariate)
        $change_options.remove_dilution
        $option('--p-column', $change_options.p_column)
        $option('--min-node-probability', $network_options.min_node_probability)
        $entries('--only-pathway', $network_options.only_pathway)
        $network_options.collapse_families
        $option('--overlay', $network_options.overlay)
        $option('--min-edge-probability', $network_options.min_edge_probability)
        $option('--min-pathway-probability', $network_options.min_pathway_probability)
        $option('--unconnected', $network_options.unconnected)
        $option('--max-reaction-edges', $network_options.max_reaction_edges)
        $option('--max-correlation-edges', $network_options.max_correlation_edges)
        $option('--features-per-compound', $network_options.features_per_compound)
        $option('--title', $report_options.title)
        $option('--report-features', $report_options.report_features)
        $option('--report-candidates', $report_options.report_candidates)
    </token>
    <xml name="priors_evidence_files">
        <param argument="--retention" type="data" format="tabular" optional="true" label="Retention times" help="From 'mzbayes retention'."/>
        <param argument="--spectral-scores" type="data" format="tabular" optional="true" label="Spectral scores" help="From 'mzbayes spectra'."/>
        <param argument="--identities" type="data" format="@ANY_TABLE@" optional="true" label="Confirmed identities" help="Features whose compound you know: a column id, and one of compound_id, kegg, inchikey or name."/>
    </xml>
    <token name="@PRIORS_EVIDENCE_FILES@">$retention, $spectral_scores, $identities</token>
    <token name="@PRIORS_EVIDENCE_WORDS@">$files('--retention', $retention) $files('--spectral-scores', $spectral_scores) $files('--identities', $identities)</token>
    <xml name="annotate_evidence_files">
        <param argument="--identities" type="data" format="@ANY_TABLE@" optional="true" label="Confirmed identities" help="Features whose compound you know: a column id, and one of compound_id, kegg, inchikey or name."/>
    </xml>
    <token name="@ANNOTATE_EVIDENCE_FILES@">$known.identities</token>
    <token name="@ANNOTATE_EVIDENCE_WORDS@">$files('--identities', $known.identities)</token>
</macros>
