"""The staff's pages on contracts: underlyings, the register, the working, ISINs and the rule book."""
