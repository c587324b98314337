"""The campaign: the candidates' booklet, questions, their spreadsheet, and the advice."""
