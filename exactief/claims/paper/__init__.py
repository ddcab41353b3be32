"""The statements of "On Interim Envy-Free Allocation Lotteries" (EC 2021), checked one by one."""
