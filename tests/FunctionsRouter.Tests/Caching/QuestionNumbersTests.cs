using FunctionsRouter.Core.Caching;

namespace FunctionsRouter.Tests.Caching;

public class QuestionNumbersTests
{
    [Theory]
    [InlineData("15", "16")]
    [InlineData("5", "-5")]
    [InlineData("$5", "−$5")]
    [InlineData("1.5", "15")]
    [InlineData("1.5", "1,5")]
    [InlineData("1.5", "1 5")]
    [InlineData(".5", "5")]
    [InlineData("3 from 7", "7 from 3")]
    [InlineData("2 + 3", "2 * 3")]
    [InlineData("7 and 7", "7")]
    [InlineData("5%", "5")]
    [InlineData("5k", "5M")]
    [InlineData("٣", "٤")]
    [InlineData("१२", "१३")]
    [InlineData("𝟑", "𝟒")]
    [InlineData("三个", "四个")]
    [InlineData("½", "¼")]
    [InlineData("x²", "x³")]
    [InlineData("two", "three")]
    [InlineData("9007199254740992", "9007199254740993")]
    public void These_differ(string one, string other) => Assert.NotEqual(Numbers($"What is {one}?"), Numbers($"What is {other}?"));

    [Theory]
    [InlineData("What is 15% of 80?", "Tell me 15 % of 80.")]
    [InlineData("2+3", "What is 2 + 3?")]
    [InlineData("Room ٣٤", "room ３４, please")]
    [InlineData("Two rooms at −5", "two beds at -5")]
    [InlineData("Is someone often there?", "Who is there?")]
    public void These_are_the_same(string one, string other) => Assert.Equal(Numbers(one), Numbers(other));

    private static string Numbers(string question) => string.Join('|', QuestionNumbers.In(question));
}
