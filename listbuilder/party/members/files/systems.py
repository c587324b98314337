"""The headings that membership systems give their exports, where ordinary words do not cover them.

Case, spaces and punctuation do not matter. To teach the reader another system, add it here.
"""

SYSTEMS = {
    "NationBuilder": {"number": ["nationbuilder_id"], "region": ["primary_state"]},
    "CiviCRM": {
        "number": ["Internal Contact ID"],
        "region": ["State/Province", "Home-State/Province", "Home-State", "Main-State/Province"],
    },
    "Salesforce": {
        "number": ["Salesforce ID"],
        "region": ["Mailing State/Province", "MailingState"],
    },
    "Action Network": {
        "region": ["can2_user_state", "can2_state_abbreviated"],
    },
    "EveryAction and VAN": {"number": ["VANID", "Voter File VANID"]},
}
