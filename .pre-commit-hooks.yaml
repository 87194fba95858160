- id: portent
  name: portent check
  description: Finds the imports that will crash, without running any code
  entry: portent check
  language: python
  # An edit to one file can break the import of another, so the whole project is checked.
  pass_filenames: false
  # A commit that only deletes a module names no file to the hook.
  always_run: true
  minimum_pre_commit_version: "3.0.0"
