"""What surrounds the methods: convergence is shown before they are tried."""
