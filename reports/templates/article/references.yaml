# A template cites a work as @key, "Frey (2013)", or as [@key], "(Frey 2013)". The report lists the
# works that it cites, in this order. An entry is Markdown.
bickel2001:
  authors: Bickel and Ren
  year: 2001
  entry: >-
    Bickel, P. J., and Ren, J.-J. (2001). The bootstrap in hypothesis testing. In *State of the Art
    in Probability and Statistics*, 91–112. Institute of Mathematical Statistics.
frey2013:
  authors: Frey
  year: 2013
  entry: >-
    Frey, J. (2013). Data-driven nonparametric prediction intervals. *Journal of Statistical
    Planning and Inference* 143, 1039–1048.
olive2013:
  authors: Olive
  year: 2013
  entry: >-
    Olive, D. J. (2013). *Plots, Prediction and Testing for the Multivariate Linear Model*.
    Manuscript, Southern Illinois University.
pathiravasan2015:
  authors: Pathiravasan
  year: 2015
  entry: >-
    Pathiravasan (2015). *Bootstrapping Hypotheses Tests*. Research paper, Southern Illinois
    University.
potscher2021:
  authors: Pötscher and Preinerstorfer
  year: 2021
  entry: >-
    Pötscher, B. M., and Preinerstorfer, D. (2021). *How Reliable are Bootstrap-based
    Heteroskedasticity Robust Tests?* Manuscript.
rajapaksha2021:
  authors: Rajapaksha
  year: 2021
  entry: >-
    Rajapaksha, K. W. G. D. H. (2021). *Wald Type Tests with the Wrong Dispersion Matrix*.
    Dissertation, Southern Illinois University Carbondale.
paper:
  authors: Rajapaksha and Olive
  year: n.d.
  entry: >-
    Rajapaksha, K. W. G. D. H., and Olive, D. J. (n.d.). *Wald Type Tests with the Wrong Dispersion
    Matrix*. Undated manuscript, 2021 or later.
