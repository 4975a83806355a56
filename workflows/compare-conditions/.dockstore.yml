version: 1.2
workflows:
- name: main
  subclass: Galaxy
  publish: true
  primaryDescriptorPath: /compare-conditions.ga
  testParameterFiles:
  - /compare-conditions-tests.yml
  authors:
  - name: The mzbayes developers
