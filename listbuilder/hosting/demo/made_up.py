"""The ballots of a party that does not exist, the same ones every time."""

from random import Random

from counting import Ballots

MEMBERS = 4_800

# Each wing's share of the members, and its candidates from the best known to the least.
WINGS = [
    (0.38, ["Amara Okafor", "Jonas Lindqvist", "Priya Raman", "Tomás Ferreira", "Hanna Kowalczyk",
            "Idris Bello", "Maeve Donnelly", "Lukas Brandt"]),
    (0.29, ["Noor Haddad", "Sven Aaltonen", "Chloé Marchand", "Mateo Ibáñez", "Ruth Abernethy",
            "Kenji Morita", "Zofia Dvořák"]),
    (0.21, ["Gareth Pryce", "Leila Farahani", "Oskar Vermeulen", "Ngozi Adeyemi", "Ilse de Wit"]),
    (0.12, ["Yusuf Demir", "Freya Halvorsen", "Mei-Lin Zhao", "Callum Strachan"]),
]  # fmt: skip


def made_up_party() -> Ballots:
    """Members favour their own wing and the better known, and most stop after a few names."""
    # Only `random()` is promised to give the same numbers in every version of Python.
    draw = Random(2506).random
    pairs = []
    for share, own in WINGS:
        for _ in range(round(share * MEMBERS)):
            loyalty = 2.2 * draw()
            liking = {
                name: loyalty * (wing is own) - 0.11 * place + draw() + draw()
                for _, wing in WINGS
                for place, name in enumerate(wing)
            }
            length = 3 + int(22 * draw() * draw())
            pairs.append((1, sorted(liking, key=liking.__getitem__, reverse=True)[:length]))
    return Ballots.from_pairs(pairs)
