"""The benchmark: instances, peers, measurement and the report."""
