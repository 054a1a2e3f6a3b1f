"""What users read and see of a solution: descriptions, explanations and pictures."""
