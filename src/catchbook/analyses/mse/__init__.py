"""Management strategy evaluation (MSE), or closed-loop simulation.

`loop` joins the parts. The `operating_model` is the true stock. The observation models, which each
assessment model provides, add its catches and surveys to the `simulated_data`. One of the
`management_procedures` turns those into a catch limit, perhaps through the `estimation_model`.
`performance` scores the outcome.
"""
