version: 1.2
workflows:
- name: main
  subclass: Galaxy
  publish: true
  primaryDescriptorPath: /pathway-activity-from-masses.ga
  testParameterFiles:
  - /pathway-activity-from-masses-tests.yml
  authors:
  - name: The mzbayes developers
