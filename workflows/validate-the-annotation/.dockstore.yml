version: 1.2
workflows:
- name: main
  subclass: Galaxy
  publish: true
  primaryDescriptorPath: /validate-the-annotation.ga
  testParameterFiles:
  - /validate-the-annotation-tests.yml
  authors:
  - name: The mzbayes developers
