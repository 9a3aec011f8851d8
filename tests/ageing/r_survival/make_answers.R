# Makes synthetic spells, and R survival's answers for them. Run it in this folder:
#     Rscript make_answers.R
library(survival)
set.seed(20)

# Items with late entry, breaks in the watch, a frailty that makes their spells alike, a fixed
# factor, a factor that switches on, a continuous one that changes, and a three-level one.
simulate <- function(items, digits) {
  do.call(rbind, lapply(seq_len(items), function(serial) {
    frailty <- rgamma(1, 2, 2)
    desert <- rbinom(1, 1, 0.4)
    depot <- sample(c("East", "North", "West"), 1, prob = c(0.5, 0.3, 0.2))
    age <- if (runif(1) < 0.4) round(runif(1, 0, 15), digits) else 0
    end <- age + round(runif(1, 15, 40), digits)
    modified <- 0
    spells <- NULL
    while (age < end) {
      load <- round(rnorm(1, 50, 10), 1)
      rate <- 0.08 * frailty * exp(0.6 * desert - 0.5 * modified + 0.03 * (load - 50))
      failure <- age + max(round(rexp(1, rate), digits), 10^-digits)
      stop <- round(min(failure, age + 12, end), digits)
      if (stop <= age) break
      spells <- rbind(spells, data.frame(
        Serial = serial, Start = age, Stop = stop, Failed = as.integer(failure <= stop + 1e-9),
        Desert = desert, Modified = modified, Load = load, Depot = depot
      ))
      modified <- max(modified, rbinom(1, 1, 0.25))
      age <- round(stop + if (runif(1) < 0.1) 3 else 0, digits)
    }
    spells
  }))
}

tied <- simulate(60, 0)
fine <- simulate(40, 3)
write.csv(tied, "tied.csv", row.names = FALSE, quote = FALSE)
write.csv(fine, "fine.csv", row.names = FALSE, quote = FALSE)

control <- coxph.control(eps = 1e-13, toler.chol = 1e-14, iter.max = 100)
cox <- function(case, data, terms) {
  formula <- as.formula(paste("Surv(Start, Stop, Failed) ~", terms))
  fit <- coxph(formula, data, cluster = Serial, ties = "efron", control = control)
  data.frame(
    case = case, factor = names(coef(fit)), coef = coef(fit), se = sqrt(diag(fit$naive.var)),
    robust_se = sqrt(diag(fit$var)), null_loglik = fit$loglik[1], loglik = fit$loglik[2]
  )
}
write.csv(rbind(
  cox("tied", tied, "Desert + Modified + Load"),
  cox("fine", fine, "Desert + Modified + Load"),
  cox("strata", tied, "Desert + Modified + Load + strata(Depot)"),
  cox("levels", tied, "Load + Depot")
), "cox.csv", row.names = FALSE, quote = FALSE)

curve <- survfit(Surv(Start, Stop, Failed) ~ 1, tied, id = Serial, robust = TRUE, ctype = 1)
steps <- curve$n.event > 0
write.csv(data.frame(
  age = curve$time, at_risk = curve$n.risk, mcf = curve$cumhaz, se = curve$std.chaz
)[steps, ], "mcf.csv", row.names = FALSE, quote = FALSE)

# The robust score test of a group factor, with Breslow's ties, is Lawless and Nadeau's test.
score <- function(by) {
  formula <- as.formula(paste("Surv(Start, Stop, Failed) ~", by))
  data.frame(by = by, chi_square = c(coxph(formula, tied, cluster = Serial, ties = "breslow")$rscore))
}
write.csv(rbind(score("Desert"), score("Depot")), "comparison.csv", row.names = FALSE, quote = FALSE)
writeLines(paste0(R.version.string, ", survival ", packageVersion("survival")), "version.txt")
