"""The search for a lottery of equally likely assignments, which are called *tickets*.

Such a lottery needs no linear program: its envy rows are sums over the tickets. The search changes
one ticket at a time to lower a penalty on the rows that fail. It keeps only rows that can fail.
"""
