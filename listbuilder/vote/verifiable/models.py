"""What the server keeps of a verifiable vote. All of it together opens no ballot.

The protocol's texts are stored byte for byte, since they are hashed and signed. From the opening
on, the election also has a `voting.Box` without shares, which says whether voting may reopen.
"""

from django.db import models

from counting import proofs
from listbuilder.core.jobs.models import Job
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.rolls.models import RollEntry

HASH = 43  # The length of a tracker or a fingerprint: SHA-256 in Base64.


class Key(models.Model):
    """The public side of the trustees' key, for one election or for a selection's joint lists."""

    election = models.OneToOneField(Election, models.CASCADE, null=True, related_name="+")
    selection = models.OneToOneField(Selection, models.CASCADE, null=True, related_name="+")
    ceremony = models.TextField()  # `proofs.Ceremony.export()`
    # Copies of what the ceremony says, for pages that need not check it again.
    threshold = models.PositiveSmallIntegerField()
    phase = models.CharField(max_length=10, default="join")
    fingerprint = models.CharField(max_length=50, blank=True)


class Keyholder(models.Model):
    key = models.ForeignKey(Key, models.CASCADE, related_name="holders")
    trustee = models.ForeignKey(User, models.PROTECT, related_name="+")
    number = models.PositiveSmallIntegerField()  # in the protocol, from 1
    # They have shown that they kept their file, and compared the key's fingerprint.
    confirmed = models.BooleanField(default=False)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["key", "number"], name="one_keyholder_a_number"),
            models.UniqueConstraint(fields=["key", "trustee"], name="one_number_a_keyholder"),
        ]


class Freeze(models.Model):
    """What was fixed when voting opened. The fingerprint stands for all of it."""

    election = models.OneToOneField(
        Election, models.CASCADE, primary_key=True, related_name="freeze"
    )
    key = models.ForeignKey(Key, models.RESTRICT, related_name="freezes")
    fingerprint = models.CharField(max_length=HASH)
    text = models.TextField()  # the election as the protocol describes it
    # The server's own part of the key, which also signs receipts. Blank once the vote is over.
    server_seed = models.CharField(max_length=50)
    spares = models.PositiveIntegerField()

    @property
    def described(self) -> proofs.Election:
        return proofs.Election.read(self.text)


class Setup(models.Model):
    """`proofs.Setup.export()`. It lists every public credential, so casting never reads it."""

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="+")
    text = models.TextField()


class SigningCredential(models.Model):
    """What one voter's ballots are signed with, or a spare. Deleted when the archive is made."""

    public = models.CharField(max_length=64, primary_key=True)
    secret = models.CharField(max_length=30)
    election = models.ForeignKey(Election, models.CASCADE, related_name="signing_credentials")
    entry = models.OneToOneField(
        RollEntry, models.CASCADE, null=True, related_name="signing_credential"
    )


class CastBallot(models.Model):
    """One encrypted ballot of a voter's. Deleted when the archive is made."""

    tracker = models.CharField(max_length=HASH, primary_key=True)
    election = models.ForeignKey(Election, models.CASCADE, related_name="+")
    entry = models.ForeignKey(RollEntry, models.PROTECT, related_name="cast_ballots")
    revision = models.PositiveIntegerField()  # 1 for the voter's first
    is_last = models.BooleanField(default=True)
    text = models.TextField()  # Blank once it is replaced, or its voter struck.
    alpha = models.CharField(max_length=64)
    receipt = models.TextField()
    # If the server encrypted it: the `sealing.mark_of` its form, by which a repeat is known.
    mark = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["entry", "revision"], name="one_ballot_a_revision"),
            models.UniqueConstraint(fields=["election", "alpha"], name="no_alpha_twice"),
        ]


class Closing(models.Model):
    """What was published when the archive was made. Trackers stand sorted, one a line."""

    election = models.OneToOneField(
        Election, models.CASCADE, primary_key=True, related_name="closing"
    )
    trackers = models.TextField()
    left_out = models.TextField()
    ballots = models.PositiveIntegerField()
    displaced = models.PositiveIntegerField()  # left out, since the voter's paper counts
    struck = models.PositiveIntegerField()  # left out, since the voter was struck
    by_server = models.PositiveIntegerField()  # of `ballots`, those that the server encrypted
    box = models.CharField(max_length=50)  # the encrypted tally's hash, for reading aloud
    published_at = models.DateTimeField()
    complaints_until = models.DateTimeField()


class Tally(models.Model):
    """The archive so far and the record of who signed what: `proofs.Tally.resume` takes both."""

    election = models.OneToOneField(
        Election, models.CASCADE, primary_key=True, related_name="tally"
    )
    archive = models.BinaryField()
    record = models.JSONField()
    # Copies of what they say, for pages that should not read 50 MB.
    phase = models.CharField(max_length=10, default="shuffle")
    shuffled_by = models.JSONField(default=list)
    decrypted_by = models.JSONField(default=list)
    # Once the ballots are decrypted: the bundle's part "proofs", and how many were spoilt.
    part = models.JSONField(null=True)
    spoilt = models.PositiveIntegerField(null=True)


class TrusteeMessage(models.Model):
    """A shuffle or a decryption, from its arrival until a worker has checked it."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="+")
    holder = models.ForeignKey(Keyholder, models.CASCADE, related_name="messages")
    phase = models.CharField(max_length=10)
    content = models.BinaryField()
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    problem = models.TextField(blank=True)  # why it was refused
