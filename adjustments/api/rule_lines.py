"""A rule with how well it is sourced, as the rule book and a notice give it."""

from rest_framework import serializers

from adjustments.services import rule_table
from common.api.serializers import StrictSerializer


class RuleLineSerializer(StrictSerializer):
    key = serializers.CharField(help_text="Put it in a rule set's `confirmed` to confirm the rule.")
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.CharField()
    provenance = serializers.ChoiceField([each.key for each in rule_table.SOURCES], source="source.key")
