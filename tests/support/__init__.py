"""What the tests share: small simulated stocks, their files, and ways to build them."""
