from listbuilder.settings.installation import env, public

EMAIL_URL: str = env.str("EMAIL_URL", default="")
if EMAIL_URL:
    globals().update(env.email_url_config(EMAIL_URL))

DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", default=f"listbuilder@{public.hostname}")
EMAIL_TIMEOUT = 20
