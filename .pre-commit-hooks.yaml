- id: roundtrip-smoke
  name: roundtrip smoke test
  description: Audit the algorithm that pyproject.toml names, on small graphs and near ties.
  entry: roundtrip audit --suite smoke
  # The project's own environment has both roundtrip and whatever the algorithm imports.
  language: system
  pass_filenames: false
