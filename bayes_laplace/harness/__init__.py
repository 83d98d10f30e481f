"""Studies. Each is generate → analyse → summarise, and then verdicts on its claims.

generate/     populations, and the data sets drawn from them
analyse       a method's answer to each data set, as a table of replications
summarise/    from such tables to figures with their Monte Carlo errors
checks/       one file for each kind of table in a study, which joins those three steps
studies/      study files, their claims, and their planning into cells
verdicts/     from figures to verdicts
running/      cells in processes or on a cluster, and saved on disk
paper/        the audit of Dorozhovets (2024)
automatic/    the study that `check` makes for a method of the user's

cells, candidates, rows     the unit of work, a method as a study knows it, and one figure
outcome, warnings           what a study found, and what to know before relying on it
replications                the table of every answer
exchange, precomputed       data sets for other software, and its answers
"""
