# What the trial and test servers share. scripts/galaxy/server.py adds the paths and keys.
galaxy:
  brand: mzbayes
  log_level: INFO
  # Nothing is fetched: a tool is on the job's PATH or in a local image.
  conda_auto_init: false
  involucro_auto_init: false
  dependency_resolvers: []
  container_resolvers:
    - type: explicit
  tool_training_recommendations: false
  gtn_database_url: ""
  enable_old_display_applications: false
  # Metadata is set by a running worker, and not by a new Python process for each job.
  enable_celery_tasks: true
  metadata_strategy: directory_celery
  celery_conf:
    task_routes:
      galaxy.fetch_data: galaxy.external
      galaxy.set_job_metadata: galaxy.external
  job_handler_monitor_sleep: 0.5
  job_runner_monitor_sleep: 0.5
  workflow_monitor_sleep: 0.5
