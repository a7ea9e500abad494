"""Why a plan is as it is: what each limit is worth, and why things are left undone."""
