from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from listbuilder.core.languages import catalogues, checking
from listbuilder.core.languages.extracting import texts_in_scope


class Command(BaseCommand):
    help = "List the translations that are missing or faulty."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--update", action="store_true", help="First add the new texts to the .po files."
        )

    def handle(self, *args: Any, update: bool, **options: Any) -> None:
        texts, faults = texts_in_scope(), []
        for language in catalogues.translated_languages():
            catalogue = catalogues.read(language)
            if update:
                catalogue = checking.updated(catalogue, texts)
                catalogue.save(str(catalogues.path_of(language)), newline="\n")
            faults += [f"{language}: {fault}" for fault in checking.faults(catalogue, texts)]
        if faults:
            self.stdout.write("\n".join(faults))
            raise CommandError(f"Translations to write or mend: {len(faults)}.")
        self.stdout.write(f"All {len(texts)} texts are translated into every language.")
