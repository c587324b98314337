"""The one list of the modules that declare log events, mails and jobs.

Importing such a module registers what it declares. Every process does so when Django starts.
"""

from django.apps import AppConfig


class HostingConfig(AppConfig):
    name = "listbuilder.hosting"

    def ready(self) -> None:
        import listbuilder.core.jobs.tasks
        import listbuilder.core.mail.tasks
        import listbuilder.core.throttle.tasks
        import listbuilder.hosting.backups.events
        import listbuilder.hosting.backups.mails
        import listbuilder.hosting.events
        import listbuilder.hosting.retention.events
        import listbuilder.hosting.retention.tasks
        import listbuilder.office.campaign.events
        import listbuilder.office.campaign.mails
        import listbuilder.office.disputes.events
        import listbuilder.office.disputes.mails
        import listbuilder.office.disputes.tasks
        import listbuilder.office.hall.events
        import listbuilder.office.nominations.events
        import listbuilder.office.nominations.mails
        import listbuilder.office.nominations.tasks
        import listbuilder.office.officers.events
        import listbuilder.office.officers.mails
        import listbuilder.office.officers.tasks
        import listbuilder.office.reports.events
        import listbuilder.office.reports.tasks
        import listbuilder.office.selections.events
        import listbuilder.office.uploads.events
        import listbuilder.office.uploads.tasks
        import listbuilder.outcome.audit.events
        import listbuilder.outcome.comparisons.events
        import listbuilder.outcome.comparisons.tasks
        import listbuilder.outcome.results.events
        import listbuilder.outcome.results.mails
        import listbuilder.outcome.results.tasks
        import listbuilder.party.accounts.events
        import listbuilder.party.accounts.mails
        import listbuilder.party.accounts.tasks
        import listbuilder.party.branding.events
        import listbuilder.party.branding.mails
        import listbuilder.party.members.events
        import listbuilder.party.members.tasks
        import listbuilder.setup.balance.events
        import listbuilder.setup.candidates.events
        import listbuilder.setup.elections.events
        import listbuilder.setup.elections.mails
        import listbuilder.setup.rolls.events
        import listbuilder.setup.rolls.mails
        import listbuilder.setup.rolls.tasks
        import listbuilder.vote.ballots.events
        import listbuilder.vote.paper.events
        import listbuilder.vote.paper.mails
        import listbuilder.vote.trustees.events
        import listbuilder.vote.trustees.mails
        import listbuilder.vote.trustees.tasks
        import listbuilder.vote.verifiable.events
        import listbuilder.vote.verifiable.mails
        import listbuilder.vote.verifiable.tasks
        import listbuilder.vote.voting.events
        import listbuilder.vote.voting.mails
        import listbuilder.vote.voting.tasks
