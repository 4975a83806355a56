name: mzbayes
owner: mzbayes
description: Bayesian annotation of LC-MS metabolomics feature tables
long_description: |
  mzbayes says which compound each feature of an LC-MS table is, with probabilities, which pathways are
  active, and how they connect. It includes the IPA, ProbMetab and PUMA models.
categories:
  - Metabolomics
# The release workflow sets both to the repository that it runs in.
homepage_url: ""
remote_repository_url: ""
type: unrestricted
include:
  - strip_components: 1
    source:
      - tools/*.xml
      - tools/tool_data_table_conf.xml.*
      - tools/tool-data/*
  - test-data/*
auto_tool_repositories:
  name_template: "{{ tool_id }}"
  description_template: "{{ tool_name }}: {{ description }}"
suite:
  name: suite_mzbayes
  description: Every mzbayes tool, for Bayesian annotation of LC-MS metabolomics feature tables
  type: repository_suite_definition
