using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Limits;

namespace FunctionsRouter.Tests.Limits;

public class BudgetClaimTests
{
    private const long UnitsPerToken = 1000;
    private const int Plenty = 1_000_000;

    [Theory]
    [InlineData("", "'max_tokens': 10", 100, Plenty, 110, null, null)]
    [InlineData("", "", 100, Plenty, 8292, 8192, 4096)]
    [InlineData("", "'max_new_tokens': 200", 100, Plenty, 300, 200, 100)]
    [InlineData("", "'thinking': {'budget_tokens': 1000}", 100, Plenty, 9292, 9192, 4596)]
    [InlineData("", "'reasoning': {'max_tokens': 1000}", 100, 1, 1249, 1149, null)]
    [InlineData("", "'generationConfig': {'thinkingConfig': {'thinkingBudget': 8}}", 100, Plenty, 8313, 8200, 4100)]
    [InlineData("", "", 100, 1000, 612, 512, 256)]
    [InlineData("", "", 100, 1, 164, 64, null)]
    [InlineData("", "", 1500, 1000, 1756, 256, 128)]
    [InlineData("'max_output_tokens': 1000", "", 100, Plenty, 1100, 1000, 500)]
    [InlineData("'context_window': 100000", "", 100, Plenty, 8292, 8192, 4096)]
    [InlineData("'context_window': 1000", "", 100, Plenty, 1025, null, 835)]
    [InlineData("'context_window': 1000", "", 800, Plenty, 1200, null, 100)]
    [InlineData("'context_window': 1000", "", 100, 1000, 935, 835, 417)]
    [InlineData("'context_window': 1000, 'limits': {'tokens_per_minute': 2000}", "", 100, Plenty, 935, 835, 417)]
    [InlineData("'limits': {'tokens_per_minute': 1000}", "'n': 2", 100, Plenty, 934, 417, 208)]
    [InlineData("'limits': {'tokens_per_minute': 1000}", "", 800, Plenty, 900, 100, null)]
    public void A_claim_covers_the_prompt_and_the_longest_answer(
        string model,
        string request,
        int prompt,
        int halfOfWhatIsLeft,
        int tokens,
        int? addedLimit,
        int? smaller
    ) =>
        Assert.Equal(
            new(tokens * UnitsPerToken, addedLimit, smaller),
            BudgetClaim.For(
                Priced.Request(request, prompt),
                Priced.Model(model),
                Caller.Admin,
                amount => amount > halfOfWhatIsLeft * UnitsPerToken
            )
        );

    [Theory]
    [InlineData(200, 200)]
    [InlineData(900, 835)]
    public void After_a_refusal_the_answer_is_always_given_a_limit(int atMost, int limit) =>
        Assert.Equal(
            limit,
            BudgetClaim.For(Priced.Request(), Priced.Model("'context_window': 1000"), Caller.Admin, _ => false, atMost).AddedLimit
        );
}
