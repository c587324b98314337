from django.urls import include, path

from listbuilder.office.disputes import views
from listbuilder.office.disputes.models import Proposal

app_name = "disputes"

of_an_election = [
    path("disputes/", views.home, name="home"),
    path("disputes/strike/<int:entry_id>/", views.propose, {"act": Proposal.Act.STRIKE}, "strike"),
    path("disputes/abandon/", views.propose, {"act": Proposal.Act.ABANDON}, "abandon"),
    path("disputes/annul/", views.propose, {"act": Proposal.Act.ANNUL}, "annul"),
    path("disputes/<uuid:proposal_id>/", views.proposal, name="proposal"),
    path("disputes/standing/", views.standing, name="standing"),
    path("disputes/re-run/", views.rerun, name="rerun"),
    path("disputes/re-run/set-up/", views.set_up_rerun, name="set_up_rerun"),
    path("list/<int:number>/tell-candidates/", views.tell_candidates, name="tell_candidates"),
    path("observe/", views.observe, name="observe"),
]

urlpatterns = [path("elections/<uuid:election_id>/", include(of_an_election))]
