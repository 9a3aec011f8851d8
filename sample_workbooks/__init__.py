"""Sample workbooks. `python -m readiness.sample_workbooks FOLDER` makes them again."""
