"""Webhooks."""

import sys
from ipaddress import ip_network

from config.settings import environment as env

WEBHOOK_TIMEOUT_SECONDS = env.seconds("EXDATE_WEBHOOK_TIMEOUT_SECONDS", 15)
WEBHOOK_LOG_DAYS = env.whole("EXDATE_WEBHOOK_LOG_DAYS", 90, least=1, most=36_500)

try:
    WEBHOOK_PRIVATE_NETWORKS = [ip_network(network) for network in env.items("EXDATE_WEBHOOK_PRIVATE_NETWORKS")]
except ValueError as error:
    sys.exit(f"EXDATE_WEBHOOK_PRIVATE_NETWORKS must list networks such as 10.20.0.0/16: {error}.")
