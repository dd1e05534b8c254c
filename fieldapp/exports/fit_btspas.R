# Fits BTSPAS to the files in this folder. Run it from here: Rscript fit.R
library(BTSPAS)

# Of this many radio-tagged fish, these were available to be recaptured. 0 of 0 is no dropout.
radios <- ${radios}
available <- ${available}

n1 <- read.csv("n1.csv")
m2 <- data.matrix(read.csv("m2.csv")[-1])
u2 <- read.csv("u2.csv")
inputs <- list(time = u2$StatWeek, n1 = n1$n1, m2 = m2, u2 = u2$u2)

# A week in which no fish was examined had no fishery.
recovered <- tapply(m2, factor(row(m2) + col(m2) - 1, seq_len(nrow(u2))), sum, default = 0)
closed <- u2$StatWeek[u2$u2 + recovered == 0]
if (length(closed) > 0) {
  inputs <- c(inputs, list(logitP.fixed = closed, logitP.fixed.values = rep(-10, length(closed))))
}

fit <- if (available < radios) {
  dropout <- list(marked_available_n = radios, marked_available_x = available)
  do.call(TimeStratPetersenNonDiagErrorNPMarkAvail_fit, c(inputs, dropout))
} else {
  do.call(TimeStratPetersenNonDiagErrorNP_fit, inputs)
}
print(fit$summary["Ntot", ])
