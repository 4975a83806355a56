version: 1.2
workflows:
- name: main
  subclass: Galaxy
  publish: true
  primaryDescriptorPath: /annotate-many-studies.ga
  testParameterFiles:
  - /annotate-many-studies-tests.yml
  authors:
  - name: The mzbayes developers
