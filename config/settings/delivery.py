"""Webhooks."""

import sys
from ipaddress import ip_network

from config.settings.environment import env

WEBHOOK_TIMEOUT_SECONDS = env.float("EXDATE_WEBHOOK_TIMEOUT_SECONDS", 10)

try:
    WEBHOOK_PRIVATE_NETWORKS = [
        ip_network(network.strip()) for network in env.list("EXDATE_WEBHOOK_PRIVATE_NETWORKS", default=[])
    ]
except ValueError as error:
    sys.exit(f"EXDATE_WEBHOOK_PRIVATE_NETWORKS must list networks such as 10.20.0.0/16: {error}.")
