"""What is counted before anything is judged: values, payments, groups and limits."""
