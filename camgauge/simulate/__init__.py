"""A virtual machine tool and CMM. Whatever they make is labelled simulated."""
