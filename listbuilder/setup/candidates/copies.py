from listbuilder.setup.candidates.models import Candidate, Photo
from listbuilder.setup.candidates.services.entering import add_candidates
from listbuilder.setup.elections.copying import Copy

ORDER = 20


def fill(copy: Copy) -> None:
    originals = list(copy.source.candidates.filter(name__in=copy.names).select_related("photo"))
    if not originals:
        return
    names = [original.name for original in originals]
    added = add_candidates(election=copy.target, officer=copy.officer, names=names)
    for original, candidate in zip(originals, added, strict=True):
        candidate.statement = original.statement
        if original.photo:
            candidate.photo = Photo(election=copy.target, data=original.photo.data)
    Photo.objects.bulk_create(candidate.photo for candidate in added if candidate.photo)
    Candidate.objects.bulk_update(added, ["statement", "photo"])
