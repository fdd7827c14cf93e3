namespace FunctionsRouter.Core.Documents;

/// <param name="LeftOut">How many things of each kind the file holds that its text does not.</param>
internal sealed record FileText(string Type, string Text, IReadOnlyDictionary<string, int>? LeftOut = null);
