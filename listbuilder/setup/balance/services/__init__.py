from listbuilder.setup.balance.services.freezing import close_rules, freeze_rules

__all__ = ["close_rules", "freeze_rules"]
