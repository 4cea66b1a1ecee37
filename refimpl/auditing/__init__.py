"""The audit of a verified lottery.

Data flows one way. `figures` counts, `properties` judges, and both fill the records of `findings`.
`reports` shows those records. `auditor` runs it all, and returns the `Audit` of `results`.
"""
