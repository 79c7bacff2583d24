# Drops the pairs whose weight is smaller in size than the variable "least".
($1 == "product" || $1 == "cut") && $4 < least && -$4 < least { next }
{ print }
