"""The auditor’s page: what adds up and what does not, and the auditors’ own findings."""
