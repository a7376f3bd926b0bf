"""Scripts behind the figures in the docs. Run each alone, from the checkout: python -m benchmarks.NAME"""
