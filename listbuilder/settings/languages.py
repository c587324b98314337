from listbuilder.settings.installation import PACKAGE_DIR, env

LANGUAGE_CODE = "en-gb"
LANGUAGES = [("en-gb", "English")]
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
USE_I18N = True

TIME_ZONE = env.str("TIME_ZONE", default="UTC")
USE_TZ = True
