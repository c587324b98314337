from tests.access.expectations import AUDITOR, EVERYBODY, OFFICER, form, page


def candidate(world):
    return world.election.candidates.first().pk


def question(world):
    return world.election.questions.create(text="Why?", public=True).pk


ROUTES = {
    "campaign:home": page(OFFICER | AUDITOR, "setup"),
    "campaign:answers": page(OFFICER | AUDITOR, "setup"),
    "campaign:add_question": form(OFFICER, "setup"),
    "campaign:remove_question": form(OFFICER, "setup", question_id=question),
    "campaign:advice": form(OFFICER, "setup"),
    "campaign:spreadsheet": form(OFFICER, "setup"),
    "campaign:take_down": form(OFFICER, candidate_id=candidate),
    # Whoever may not read the booklet is led to the page that offers members a link.
    "campaign:booklet": page(EVERYBODY),
    "campaign:candidate": page(EVERYBODY, candidate_id=candidate),
    "campaign:link": page(EVERYBODY, token="guessed"),
    "campaign:enter": form(EVERYBODY),
}
